/* Fertility from the parities that women report, and from the children that a census counts. */
#ifndef POPPROJ_INDIRECT_FERTILITY_H
#define POPPROJ_INDIRECT_FERTILITY_H

#include "demography/ages.h"

/* Rates and parities are for the groups of mother_ages: 15-19 to 45-49. */
#define MOTHER_GROUPS 7

extern const AgeGrid mother_ages;

/* By which of her ages a mother's births of the last year are classed. */
typedef enum MotherAge
{
	MOTHER_AGE_AT_CENSUS,
	MOTHER_AGE_AT_BIRTH
} MotherAge;

extern void parity_equivalents(MotherAge classed, const double *asfr, double *equivalents);
extern void shift_to_age_at_birth(const double *asfr, double *shifted);

extern void arriaga_rates(const double *parity, const double *yearly_change, bool year_after,
						  double *asfr);

/* Reverse survival looks back over five-year periods, the latest first. */
#define MAX_BIRTH_PERIODS 3

/* Five-year groups from 0-4 to 60-64, the oldest who were mothers in those periods. */
#define REVERSED_GROUPS (3 + MOTHER_GROUPS + MAX_BIRTH_PERIODS)

/* Person-years in those groups, with a radix of 1. */
typedef struct PeriodMortality
{
	double children[REVERSED_GROUPS];
	double women[REVERSED_GROUPS];
} PeriodMortality;

extern double births_of_period(const PeriodMortality *periods, int period, double children);
extern void mothers_of_period(const PeriodMortality *periods, int period, const double *women,
							  double *mothers);

#endif
