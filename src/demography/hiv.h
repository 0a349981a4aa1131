/*
 * Excess mortality from HIV, laid over AIDS-free mortality.
 *
 * A scenario tool of our own, without stages of infection: it turns a prevalence
 * and a coverage of treatment into death rates by sex and age.
 */
#ifndef POPPROJ_HIV_H
#define POPPROJ_HIV_H

#include "demography/project.h"

#define HIV_CHILD_AGES 15
#define HIV_ADULT_GROUPS 14 /* 15-19 to 80+ */

/* An epidemic is as deadly as its prevalence of this many years before allows. */
#define HIV_LAG_YEARS 5

/* Fractions, all. */
typedef struct HivLevels
{
	double prevalence; /* at ages 15-49 */
	double lagged_prevalence;
	double coverage; /* of adults and children with HIV, and of their mothers */
} HivLevels;

/* An epidemic in one year.  Start from zeros, HIV_CHILD_AGES years early. */
typedef struct Epidemic
{
	double infected_next_year[HIV_CHILD_AGES + 1]; /* the share of children, by age then */
	double child_excess[HIV_CHILD_AGES];		   /* death rates */
	double adult_excess[N_SEXES][HIV_ADULT_GROUPS];
} Epidemic;

extern void epidemic_advance(Epidemic *epidemic, const HivLevels *levels, const StepRules *rules,
							 const BySex *population, const Fertility *fertility);
extern void epidemic_add_deaths(const Epidemic *epidemic, Sex sex, const StepRules *rules,
								const AgeGrid *life_table_grid, Survivors *survivors,
								double *survival, double *aids_share);

#endif
