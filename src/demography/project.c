/*
 * One step of the cohort-component method, in the algebra of the United
 * Nations' World Population Prospects.
 */
#include "demography/project.h"

/* Keeps 0/0 away at ages that nobody reaches, and changes no other quotient. */
#define NOBODY 1e-300

/* Survival ratios; the last closed group and the open one share theirs. */
VECTORISED void
step_survival(const StepRules *rules, const Survivors *survivors, double *restrict survival)
{
	const double *lived = step_person_years(rules, survivors);
	const double youngest = rules->years > 1 ? lived[-1] + lived[0] : lived[0];
	const int open = rules->n_ages - 1;

	survival[0] = youngest / rules->years;
	survival[1] = lived[1] / youngest;
	for (int i = 2; i < open; i++)
		survival[i] = lived[i] / (lived[i - 1] + NOBODY);
	survival[open] = lived[open] / (lived[open - 1] + lived[open] + NOBODY);

	/* Where nobody dies, rounding must not bring anyone to life. */
	for (int i = 0; i <= open; i++)
		survival[i] = survival[i] < 1.0 ? survival[i] : 1.0;
}

void
step_rates_mean(const StepRules *rules, const StepRates *a, const StepRates *b, StepRates *mean)
{
	for (int sex = 0; sex < N_SEXES; sex++)
		vector_blend(rules->n_ages, a->survival.of[sex], b->survival.of[sex], 0.5,
					 mean->survival.of[sex]);
	vector_blend(END_FERTILE_AGE, a->fertility.asfr, b->fertility.asfr, 0.5, mean->fertility.asfr);
	mean->srb = blend(a->srb, b->srb, 0.5);
}

/* No more can leave than are there. */
static inline double
feasible(double migrants, double present)
{
	return migrants > -present ? migrants : -present;
}

/* How many years' migrants come at the start of a step, and how many at its end. */
typedef struct Timing
{
	double early;
	double late;
	double per_year;
} Timing;

static inline Timing
timing_of(const StepRules *rules)
{
	const double early = rules->migrants_at == MIGRANTS_EVEN ? rules->years / 2.0 : 0.0;

	return (Timing){early, rules->years - early, 1.0 / rules->years};
}

/* One cohort's step. */
typedef struct Passage
{
	double end;
	double deaths;
	double net_migration;
	double refused;
} Passage;

static inline Passage
pass(double start, double early, double survival, double late, double per_year)
{
	const double joined = feasible(early, start);
	const double at_risk = start + joined;
	const double survivors = at_risk * survival;
	const double added = feasible(late, survivors);

	return (Passage){survivors + added, at_risk * (1.0 - survival) * per_year,
					 (joined + added) * per_year, (joined - early) + (added - late)};
}

/*
 * Carry those alive at the start into the next age group.  The open group is
 * fed by the last closed one and by itself.  Returns whether any were refused.
 */
static inline bool
age_cohorts(int open, Timing timing, const double *restrict start, const double *restrict migrants,
			const double *restrict survival, double *restrict end, double *restrict deaths,
			double *restrict net_migration, double *restrict refused)
{
	Passage oldest = pass(start[open - 1] + start[open],
						  feasible(timing.early * migrants[open - 1], start[open - 1]) +
							  feasible(timing.early * migrants[open], start[open]),
						  survival[open], timing.late * migrants[open], timing.per_year);
	int64_t any_refused = 0;

	for (int i = 1; i < open; i++)
	{
		Passage cohort = pass(start[i - 1], timing.early * migrants[i - 1], survival[i],
							  timing.late * migrants[i], timing.per_year);

		end[i] = cohort.end;
		deaths[i] = cohort.deaths;
		net_migration[i] = cohort.net_migration;
		refused[i] = cohort.refused;
		any_refused |= cohort.refused > 0.0 ? 1 : 0;
	}

	end[open] = oldest.end;
	deaths[open] = oldest.deaths;
	net_migration[open] = oldest.net_migration;
	refused[open] = oldest.refused;
	for (int i = open - 1; i <= open; i++)
		refused[open] +=
			feasible(timing.early * migrants[i], start[i]) - timing.early * migrants[i];
	return any_refused || refused[open] > 0.0;
}

/*
 * Births a year to the mean of the women at the two ends of the step.  Migrants
 * who all come at the end are not mothers in it.
 */
static inline double
bear_children(const StepRules *rules, Timing timing, const double *restrict asfr,
			  const double *restrict start, const double *restrict migrants,
			  const double *restrict end, const double *restrict net_migration,
			  double *restrict births)
{
	const int first = FIRST_FERTILE_AGE / rules->years;
	const int last = END_FERTILE_AGE / rules->years;
	const double too_late = rules->migrants_at == MIGRANTS_END ? rules->years : 0.0;

	memset(births, 0, sizeof(Fertility));
	for (int i = first; i < last; i++)
	{
		double at_start = start[i] + feasible(timing.early * migrants[i], start[i]);
		double at_end = end[i] - too_late * net_migration[i];

		births[i] = asfr[i] * (at_start + (at_end > 0.0 ? at_end : 0.0)) / 2.0;
	}
	return vector_sum(last - first, births + first);
}

static void
describe_overdraft(int n_ages, const BySex *refused, Overdraft *overdraft)
{
	overdraft->persons = 0.0;
	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
		for (int i = 0; i < n_ages; i++)
		{
			if (overdraft->persons == 0.0)
				*overdraft = (Overdraft){sex, i, 0.0};
			overdraft->persons += refused->of[sex][i];
		}
}

/*
 * Project a population one step.  migrants are net persons a year, by their age
 * on moving.  For every cohort, up to rounding,
 *
 *		end = start + years (births - deaths + net_migration)
 *
 * and nothing is negative.  Returns false, and fills overdraft, if departures
 * had to be cut short for that; the events show what was applied.
 */
VECTORISED bool
project_step(const StepRules *rules, const StepRates *rates, const BySex *start,
			 const BySex *migrants, BySex *end, StepEvents *events, Overdraft *overdraft)
{
	const double years = rules->years;
	const Timing timing = timing_of(rules);
	bool any_refused = false;
	BySex refused;
	double births;

	for (int sex = 0; sex < N_SEXES; sex++)
		any_refused |= age_cohorts(rules->n_ages - 1, timing, start->of[sex], migrants->of[sex],
								   rates->survival.of[sex], end->of[sex], events->deaths.of[sex],
								   events->net_migration.of[sex], refused.of[sex]);

	births = bear_children(rules, timing, rates->fertility.asfr, start->of[SEX_FEMALE],
						   migrants->of[SEX_FEMALE], end->of[SEX_FEMALE],
						   events->net_migration.of[SEX_FEMALE], events->births_by_mother.asfr);
	events->births[SEX_FEMALE] = births / (1.0 + rates->srb);
	events->births[SEX_MALE] = births - events->births[SEX_FEMALE];

	for (int sex = 0; sex < N_SEXES; sex++)
	{
		Passage newborn = pass(years * events->births[sex], 0.0, rates->survival.of[sex][0],
							   timing.late * migrants->of[sex][0], timing.per_year);

		end->of[sex][0] = newborn.end;
		events->deaths.of[sex][0] = newborn.deaths;
		events->net_migration.of[sex][0] = newborn.net_migration;
		refused.of[sex][0] = newborn.refused;
		any_refused |= newborn.refused > 0.0;
	}

	if (any_refused)
		describe_overdraft(rules->n_ages, &refused, overdraft);
	return !any_refused;
}

/* Cut one cell's departures to the people there are, with a margin for rounding. */
static double
allow_departures(Timing timing, double start, double survivors, double leaving, double *allowed,
				 double *refused)
{
	const double most = (1.0 - 1e-12) *
		fmin(survivors / timing.late, timing.early > 0.0 ? start / timing.early : INFINITY);

	*allowed = leaving > most ? most / leaving : 1.0;
	*refused = (1.0 - *allowed) * leaving / timing.per_year;
	return -*allowed * leaving;
}

/*
 * Find the share of some yearly departures, in each sex and age, that a step can
 * bear in full with nobody arriving.  Returns false, and fills overdraft, unless
 * that is all of them.
 */
bool
step_allows_departures(const StepRules *rules, const StepRates *rates, const BySex *start,
					   const BySex *leaving, BySex *allowed, Overdraft *overdraft)
{
	const Timing timing = timing_of(rules);
	BySex migrants = {0};
	BySex refused;
	BySex end;
	StepEvents events;

	/* Each age depends on the one before; the first on births, and so on the others. */
	for (int sex = 0; sex < N_SEXES; sex++)
		for (int i = 1; i < rules->n_ages; i++)
		{
			const double *people = start->of[sex];
			const double earlier = i == 1 ? -leaving->of[sex][0] : migrants.of[sex][i - 1];
			double at_risk = people[i - 1] + feasible(timing.early * earlier, people[i - 1]);

			if (i == rules->n_ages - 1)
				at_risk += people[i] + feasible(-timing.early * leaving->of[sex][i], people[i]);
			migrants.of[sex][i] =
				allow_departures(timing, people[i], at_risk * rates->survival.of[sex][i],
								 leaving->of[sex][i], &allowed->of[sex][i], &refused.of[sex][i]);
		}
	project_step(rules, rates, start, &migrants, &end, &events, overdraft);
	for (int sex = 0; sex < N_SEXES; sex++)
		allow_departures(timing, start->of[sex][0], end.of[sex][0], leaving->of[sex][0],
						 &allowed->of[sex][0], &refused.of[sex][0]);

	describe_overdraft(rules->n_ages, &refused, overdraft);
	return overdraft->persons == 0.0;
}

/* After a step's births, deaths or end were changed: net migration takes the remainder. */
void
step_rebalance(const StepRules *rules, const BySex *start, const BySex *end, StepEvents *events)
{
	const int open = rules->n_ages - 1;
	const double births = events->births[SEX_MALE] + events->births[SEX_FEMALE];
	double *by_mother = events->births_by_mother.asfr;

	for (int sex = 0; sex < N_SEXES; sex++)
		for (int i = 0; i <= open; i++)
		{
			const double cohort = i == 0
				? rules->years * events->births[sex]
				: start->of[sex][i - 1] + (i == open ? start->of[sex][i] : 0.0);

			events->net_migration.of[sex][i] =
				(end->of[sex][i] - cohort) / rules->years + events->deaths.of[sex][i];
		}

	/* Births that no mother bore go evenly to the ages from 20 to 34. */
	if (vector_sum(END_FERTILE_AGE, by_mother) == 0.0)
		vector_fill(15 / rules->years, 1.0, by_mother + 20 / rules->years);
	vector_scale(END_FERTILE_AGE, births / vector_sum(END_FERTILE_AGE, by_mother), by_mother,
				 by_mother);
}
