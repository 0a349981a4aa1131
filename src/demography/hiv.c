/* Excess mortality from HIV, laid over AIDS-free mortality. */
#include "demography/hiv.h"

#define PRIME_GROUPS 7 /* 15-19 to 45-49 */
#define HIGHEST_PREVALENCE 0.95

/* The share of children infected by mothers with HIV, without and with prophylaxis. */
#define TRANSMISSION_UNTREATED 0.30
#define TRANSMISSION_TREATED 0.04

/*
 * The fertility ratios are defaults of Spectrum (Avenir Health and UNAIDS).  The
 * rest are rounded aggregates of its output for Botswana: in 2000 for the
 * untreated, and around 2020 for the treated.
 */
/* clang-format off */

/* Prevalence in a group over that of both sexes at 15-49. */
static const double prevalence_untreated[N_SEXES][HIV_ADULT_GROUPS] = {
	{0.09, 0.56, 1.18, 1.47, 1.45, 1.26, 0.98, 0.7, 0.52, 0.42, 0.39, 0.39, 0.35, 0.17},
	{0.22, 1.01, 1.69, 1.81, 1.6, 1.31, 1.04, 0.8, 0.61, 0.45, 0.33, 0.31, 0.26, 0.07}};
static const double prevalence_treated[N_SEXES][HIV_ADULT_GROUPS] = {
	{0.02, 0.15, 0.41, 0.75, 1.21, 1.78, 2.26, 2.37, 2.13, 1.72, 1.29, 0.97, 0.79, 0.63},
	{0.08, 0.38, 0.81, 1.28, 1.88, 2.55, 2.96, 2.86, 2.39, 1.89, 1.44, 1.09, 0.83, 0.53}};

/* AIDS deaths a year per adult with HIV. */
static const double deaths_untreated[HIV_ADULT_GROUPS] =
	{0.008, 0.018, 0.037, 0.048, 0.068, 0.074, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1};
static const double deaths_treated[HIV_ADULT_GROUPS] =
	{0.023, 0.023, 0.015, 0.015, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01};

/* The fertility of women with HIV over that of others. */
static const double fertility_untreated[PRIME_GROUPS] = {1.15, 1.0, 0.91, 0.91, 0.88, 0.88, 0.88};
static const double fertility_treated[PRIME_GROUPS] = {1.09, 1.01, 0.92, 0.81, 0.64, 0.64, 0.64};

/* The chance that a child with HIV dies of it in a year, by age up to 5 and over. */
static const double child_deaths_untreated[] = {0.25, 0.21, 0.20, 0.05, 0.05, 0.04};
static const double child_deaths_treated[] = {0.14, 0.04, 0.04, 0.012, 0.012, 0.012};

/* clang-format on */

/* Where an adult group's ages start in an array one step wide. */
static int
first_slot(const StepRules *rules, int group)
{
	return (HIV_CHILD_AGES + 5 * group) / rules->years;
}

/* Prevalence by sex and group, such that this population has the given one at 15-49. */
static void
spread_prevalence(const HivLevels *levels, const StepRules *rules, const BySex *population,
				  double prevalence[N_SEXES][HIV_ADULT_GROUPS])
{
	double people = 0.0;
	double weighted = 0.0;
	double factor;

	for (int sex = 0; sex < N_SEXES; sex++)
	{
		vector_blend(HIV_ADULT_GROUPS, prevalence_untreated[sex], prevalence_treated[sex],
					 levels->coverage, prevalence[sex]);
		for (int group = 0; group < PRIME_GROUPS; group++)
		{
			double count =
				vector_sum(5 / rules->years, population->of[sex] + first_slot(rules, group));

			people += count;
			weighted += count * prevalence[sex][group];
		}
	}
	factor = levels->prevalence * (weighted > 0.0 ? people / weighted : 1.0);
	for (int sex = 0; sex < N_SEXES; sex++)
		for (int group = 0; group < HIV_ADULT_GROUPS; group++)
			prevalence[sex][group] = fmin(factor * prevalence[sex][group], HIGHEST_PREVALENCE);
}

/* The share of the year's births that are to women with HIV. */
static double
births_exposed(const HivLevels *levels, const StepRules *rules, const double *women,
			   const Fertility *fertility, const double *prevalence)
{
	double exposed = 0.0;

	for (int group = 0; group < PRIME_GROUPS; group++)
	{
		const int slot = first_slot(rules, group);
		const double infected = prevalence[group] *
			blend(fertility_untreated[group], fertility_treated[group], levels->coverage);

		exposed += vector_dot(5 / rules->years, fertility->asfr + slot, women + slot) * infected /
			(1.0 - prevalence[group] + infected);
	}
	return exposed > 0.0
		? exposed / vector_dot(END_FERTILE_AGE / rules->years, fertility->asfr, women)
		: 0.0;
}

/* Go on by one year, whatever the step. */
void
epidemic_advance(Epidemic *epidemic, const HivLevels *levels, const StepRules *rules,
				 const BySex *population, const Fertility *fertility)
{
	const double coverage = levels->coverage;
	double *infected = epidemic->infected_next_year;
	double prevalence[N_SEXES][HIV_ADULT_GROUPS];

	/* The sickest are treated first, hence the cube; and young epidemics kill less. */
	const double maturity = levels->lagged_prevalence < levels->prevalence
		? 0.2 + 0.8 * levels->lagged_prevalence / levels->prevalence
		: 1.0;
	const double untreated = (1.0 - coverage) * (1.0 - coverage) * (1.0 - coverage) * maturity;

	spread_prevalence(levels, rules, population, prevalence);
	for (int sex = 0; sex < N_SEXES; sex++)
		for (int group = 0; group < HIV_ADULT_GROUPS; group++)
			epidemic->adult_excess[sex][group] = prevalence[sex][group] *
				(untreated * deaths_untreated[group] + coverage * deaths_treated[group]);

	infected[0] = blend(TRANSMISSION_UNTREATED, TRANSMISSION_TREATED, coverage) *
		births_exposed(levels, rules, population->of[SEX_FEMALE], fertility,
					   prevalence[SEX_FEMALE]);
	for (int age = HIV_CHILD_AGES - 1; age >= 0; age--)
	{
		const int row = age < 5 ? age : 5;
		const double dying =
			blend(child_deaths_untreated[row], child_deaths_treated[row], coverage);

		epidemic->child_excess[age] = -log1p(-infected[age] * dying);
		infected[age + 1] = infected[age] * (1.0 - dying) / (1.0 - infected[age] * dying);
	}
}

static double
excess_in_group(const Epidemic *epidemic, Sex sex, const AgeGrid *grid, int group)
{
	const int age = grid->start[group];
	const int adult_group = (age - HIV_CHILD_AGES) / 5;

	if (age < HIV_CHILD_AGES)
		return vector_sum(age_width(grid, group), epidemic->child_excess + age) /
			age_width(grid, group);
	return epidemic
		->adult_excess[sex][adult_group < HIV_ADULT_GROUPS ? adult_group : HIV_ADULT_GROUPS - 1];
}

/*
 * Add the epidemic to a sex's AIDS-free life table and survival ratios.  Fills
 * aids_share with the part of each cohort's hazard, and so of its deaths, that
 * is due to AIDS.
 */
void
epidemic_add_deaths(const Epidemic *epidemic, Sex sex, const StepRules *rules,
					const AgeGrid *life_table_grid, Survivors *survivors, double *survival,
					double *aids_share)
{
	LifeTable table = {.grid = *life_table_grid, .survivors = *survivors};
	double excess[AGE_SLOTS];
	double aids_free[AGE_SLOTS];

	vector_fill(rules->n_ages, 0.0, aids_share);
	for (int i = 0; i < table.grid.n; i++)
		excess[i] = excess_in_group(epidemic, sex, &table.grid, i);
	if (vector_sum(table.grid.n, excess) == 0.0)
		return;

	life_table_from_survivors(&table);
	vector_add_scaled(table.grid.n, 1.0, excess, table.mx);
	life_table_from_rates_and_ax(&table);
	*survivors = table.survivors;

	vector_copy(rules->n_ages, survival, aids_free);
	step_survival(rules, survivors, survival);
	for (int i = 0; i < rules->n_ages; i++)
		if (survival[i] < aids_free[i] && survival[i] > 0.0)
			aids_share[i] = 1.0 - log(aids_free[i]) / log(survival[i]);
}
