/* One sex's cohorts between two censuses, and their net migration as a residual. */
#ifndef POPPROJ_COHORTS_H
#define POPPROJ_COHORTS_H

#include "demography/split_ages.h"

typedef enum ResidualMethod
{
	RESIDUAL_AVERAGE,
	RESIDUAL_FORWARD,
	RESIDUAL_REVERSE,
	RESIDUAL_MID_DATE
} ResidualMethod;

typedef struct Cohorts
{
	double years; /* between the censuses */
	AgeGrid grid; /* their ages at the second */
	int n_young;  /* those with anyone born in between */
	double first[AGE_SLOTS];
	double second[AGE_SLOTS];
	double born[AGE_SLOTS]; /* in between; for the young, ABSENT until the caller knows */
} Cohorts;

/* The share of a cohort's starters who live to the second census. */
typedef struct CohortSurvival
{
	double whole;
	double from_mid_date;
} CohortSurvival;

extern bool cohorts_follow(const AgeGrid *first_grid, const double *first,
						   const AgeGrid *second_grid, const double *second, double years,
						   Cohorts *cohorts);
extern double cohort_between_censuses(const MonotoneSpline *first, const MonotoneSpline *second,
									  double years, double lag, int age);
extern void cohorts_survive(const Cohorts *cohorts, const AgeGrid *grid, const double *person_years,
							CohortSurvival *survival);
extern double cohort_residual(ResidualMethod method, const Cohorts *cohorts, int cohort,
							  CohortSurvival survival);
extern void cohorts_to_moving_ages(const Cohorts *cohorts, const double *by_cohort, double *by_age);

#endif
