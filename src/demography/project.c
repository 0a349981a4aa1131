/*
 * One step of the cohort-component method, in the algebra of the United
 * Nations' World Population Prospects.
 */
#include "demography/project.h"

/* Keeps 0/0 away at ages that nobody reaches, and changes no other quotient. */
#define NOBODY 1e-300

/* Where nobody dies, rounding must not bring anyone to life. */
static inline double
at_most_one(double survival)
{
	return survival < 1.0 ? survival : 1.0;
}

/* Survival ratios; the last closed group and the open one share theirs. */
VECTORISED void
step_survival(const StepRules *rules, const Survivors *survivors, double *restrict survival)
{
	const double *lived = step_person_years(rules, survivors);
	const double youngest = rules->years > 1 ? lived[-1] + lived[0] : lived[0];
	const int open = rules->n_ages - 1;

	survival[0] = at_most_one(youngest / rules->years);
	survival[1] = at_most_one(lived[1] / youngest);
	for (int i = 2; i < open; i++)
		survival[i] = at_most_one(lived[i] / (lived[i - 1] + NOBODY));
	survival[open] = lived[open] / (lived[open - 1] + lived[open] + NOBODY);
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
	const double survivors = (start + joined) * survival;
	const double added = feasible(late, survivors);
	const double end = survivors + added;
	const double net_migration = (joined + added) * per_year;

	return (Passage){end, cohort_deaths(start, end, net_migration, per_year), net_migration,
					 (joined - early) + (added - late)};
}

static inline Passage
pass_oldest(const StepRules *rules, Timing timing, const double *start, const double *migrants,
			double survival)
{
	const int open = rules->n_ages - 1;
	double wanted = 0.0;
	double joined = 0.0;
	Passage oldest;

	for (int i = open - 1; i <= open; i++)
	{
		wanted += timing.early * migrants[i];
		joined += feasible(timing.early * migrants[i], start[i]);
	}
	oldest = pass(cohort_at_start(rules, start, 0.0, open), joined, survival,
				  timing.late * migrants[open], timing.per_year);
	oldest.refused += joined - wanted;
	return oldest;
}

/* Where one sex's cohorts end a step. */
typedef struct Outcome
{
	double *end;
	double *deaths;
	double *net_migration;
} Outcome;

static inline double
record(Outcome outcome, int group, Passage passage)
{
	outcome.end[group] = passage.end;
	outcome.deaths[group] = passage.deaths;
	outcome.net_migration[group] = passage.net_migration;
	return passage.refused;
}

/*
 * The same sums as pass() for every cohort alive at the start, trusting that all
 * who are to leave can.  This is the hot loop.  Returns false if they could not.
 */
static inline bool
pass_all_freely(int n_ages, Timing timing, const double *restrict start,
				const double *restrict migrants, const double *restrict survival,
				double *restrict end, double *restrict deaths, double *restrict net_migration)
{
	int64_t signs = 0;

	for (int i = 1; i < n_ages; i++)
	{
		const double early = timing.early * migrants[i - 1];
		const double late = timing.late * migrants[i];
		const double at_risk = start[i - 1] + early;

		end[i] = at_risk * survival[i] + late;
		net_migration[i] = (early + late) * timing.per_year;
		deaths[i] = cohort_deaths(start[i - 1], end[i], net_migration[i], timing.per_year);
		signs |= bits_of(at_risk) | bits_of(end[i]);
	}
	return signs >= 0;
}

static inline void
refuse(Overdraft *overdraft, Sex sex, int group, double persons)
{
	if (overdraft->persons == 0.0)
		*overdraft = (Overdraft){sex, group, 0.0};
	overdraft->persons += persons;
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
	const int n = END_FERTILE_AGE / rules->years;
	const double too_late = rules->migrants_at == MIGRANTS_END ? rules->years : 0.0;

	/* The first group's end is not known yet, and it has no mothers. */
	births[0] = 0.0;
	for (int i = 1; i < n; i++)
	{
		double at_start = start[i] + timing.early * migrants[i];
		double at_end = end[i] - too_late * net_migration[i];

		births[i] =
			asfr[i] * ((at_start > 0.0 ? at_start : 0.0) + (at_end > 0.0 ? at_end : 0.0)) / 2.0;
	}
	for (int i = n; i < END_FERTILE_AGE; i++)
		births[i] = 0.0;
	return vector_sum(END_FERTILE_AGE - 1, births + 1);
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
	const Timing timing = timing_of(rules);
	const int open = rules->n_ages - 1;
	Outcome outcomes[N_SEXES];
	double births;

	overdraft->persons = 0.0;
	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
	{
		const double *people = start->of[sex];
		const double *moving = migrants->of[sex];
		const double *survival = rates->survival.of[sex];
		const Outcome outcome = {end->of[sex], events->deaths.of[sex],
								 events->net_migration.of[sex]};

		if (!pass_all_freely(rules->n_ages, timing, people, moving, survival, outcome.end,
							 outcome.deaths, outcome.net_migration))
			for (int i = 1; i < open; i++)
				refuse(overdraft, sex, i,
					   record(outcome, i,
							  pass(people[i - 1], timing.early * moving[i - 1], survival[i],
								   timing.late * moving[i], timing.per_year)));
		refuse(overdraft, sex, open,
			   record(outcome, open, pass_oldest(rules, timing, people, moving, survival[open])));
		outcomes[sex] = outcome;
	}

	births = bear_children(rules, timing, rates->fertility.asfr, start->of[SEX_FEMALE],
						   migrants->of[SEX_FEMALE], end->of[SEX_FEMALE],
						   events->net_migration.of[SEX_FEMALE], events->births_by_mother.asfr);
	events->births[SEX_FEMALE] = births / (1.0 + rates->srb);
	events->births[SEX_MALE] = births - events->births[SEX_FEMALE];
	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
		refuse(overdraft, sex, 0,
			   record(outcomes[sex], 0,
					  pass(cohort_at_start(rules, start->of[sex], events->births[sex], 0), 0.0,
						   rates->survival.of[sex][0], timing.late * migrants->of[sex][0],
						   timing.per_year)));
	return overdraft->persons == 0.0;
}

/* Cut one cell's departures to the people there are, with a margin for rounding. */
static double
allow_departures(Timing timing, double start, double survivors, double leaving, double *allowed)
{
	const double most = (1.0 - 1e-12) *
		fmin(survivors / timing.late, timing.early > 0.0 ? start / timing.early : INFINITY);

	*allowed = leaving > most ? most / leaving : 1.0;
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
								 leaving->of[sex][i], &allowed->of[sex][i]);
		}
	project_step(rules, rates, start, &migrants, &end, &events, overdraft);
	for (int sex = 0; sex < N_SEXES; sex++)
		allow_departures(timing, start->of[sex][0], end.of[sex][0], leaving->of[sex][0],
						 &allowed->of[sex][0]);

	overdraft->persons = 0.0;
	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
		for (int i = 0; i < rules->n_ages; i++)
			refuse(overdraft, sex, i,
				   rules->years * (1.0 - allowed->of[sex][i]) * leaving->of[sex][i]);
	return overdraft->persons == 0.0;
}

/* After a step's births, deaths or end were changed: net migration takes the remainder. */
void
step_rebalance(const StepRules *rules, const BySex *start, const BySex *end, StepEvents *events)
{
	const double per_year = timing_of(rules).per_year;
	const double births = events->births[SEX_MALE] + events->births[SEX_FEMALE];
	double *by_mother = events->births_by_mother.asfr;

	for (int sex = 0; sex < N_SEXES; sex++)
		for (int i = 0; i < rules->n_ages; i++)
		{
			const double cohort = cohort_at_start(rules, start->of[sex], events->births[sex], i);
			const double at_end = end->of[sex][i];
			const double moved = (at_end - cohort) * per_year + events->deaths.of[sex][i];

			/* The same deaths but for rounding, and now as stored views will find them. */
			events->deaths.of[sex][i] = cohort_deaths(cohort, at_end, moved, per_year);
			events->net_migration.of[sex][i] = moved;
		}

	/* Births that no mother bore go evenly to the ages from 20 to 34. */
	if (vector_sum(END_FERTILE_AGE, by_mother) == 0.0)
		vector_fill(15 / rules->years, 1.0, by_mother + 20 / rules->years);
	vector_scale(END_FERTILE_AGE, births / vector_sum(END_FERTILE_AGE, by_mother), by_mother,
				 by_mother);
}
