/* One step of the cohort-component method. */
#ifndef POPPROJ_PROJECT_H
#define POPPROJ_PROJECT_H

#include <float.h>

#include "demography/fertility.h"
#include "demography/life_table.h"

typedef enum MigrantTiming
{
	MIGRANTS_EVEN, /* half at the start of the step and half at its end */
	MIGRANTS_END
} MigrantTiming;

typedef struct StepRules
{
	int years;	/* 1 or 5: the length of a step and the width of an age group */
	int n_ages; /* the last is open, and starts at END_FERTILE_AGE or later */
	MigrantTiming migrants_at;
} StepRules;

typedef struct StepRates
{
	BySex survival; /* into each group; into the first, from birth */
	Fertility fertility;
	double srb;
} StepRates;

/* Persons a year.  Deaths and migrants are by cohort, at the age it ends the step. */
typedef struct StepEvents
{
	double births[N_SEXES];
	Fertility births_by_mother;
	BySex deaths;
	BySex net_migration;
} StepEvents;

/* The first cohort from which more were to leave than it had. */
typedef struct Overdraft
{
	Sex sex;
	int group;
	double persons; /* who could not leave, over all cohorts and the whole step */
} Overdraft;

/*
 * A life table for five-year steps is abridged, so it has one group more than
 * the population.  These are its person-years from the second group on.
 */
static inline const double *
step_person_years(const StepRules *rules, const Survivors *survivors)
{
	return survivors->person_years + (rules->years > 1);
}

/*
 * A cohort's account.  Stored projections keep no deaths, and their views call
 * these two to get the step's own digits back.  So neither may ever change.
 */

/* The people, or births, of the cohort that ends a step in this group. */
static inline double
cohort_at_start(const StepRules *rules, const double *start, double births, int group)
{
	if (group == 0)
		return rules->years * births;
	return group < rules->n_ages - 1 ? start[group - 1] : start[group - 1] + start[group];
}

/* Its deaths a year are what closes the account; what is within rounding of none is none. */
static inline double
cohort_deaths(double start, double end, double net_migration, double per_year)
{
	const double deaths = (start - end) * per_year + net_migration;

	return deaths > 4.0 * DBL_EPSILON * (start + end) ? deaths : 0.0;
}

extern void step_survival(const StepRules *rules, const Survivors *survivors, double *survival);
extern void step_rates_mean(const StepRules *rules, const StepRates *a, const StepRates *b,
							StepRates *mean);
extern bool project_step(const StepRules *rules, const StepRates *rates, const BySex *start,
						 const BySex *migrants, BySex *end, StepEvents *events,
						 Overdraft *overdraft);

extern bool step_allows_departures(const StepRules *rules, const StepRates *rates,
								   const BySex *start, const BySex *leaving, BySex *allowed,
								   Overdraft *overdraft);
extern void step_rebalance(const StepRules *rules, const BySex *start, const BySex *end,
						   StepEvents *events);

#endif
