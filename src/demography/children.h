/* The children under ten that a census's women should have. */
#ifndef POPPROJ_CHILDREN_H
#define POPPROJ_CHILDREN_H

#include "demography/fertility.h"

/* Ages 0, 1-4 and 5-9. */
#define N_CHILD_GROUPS 3

/* How long before the census the children of 0, 0-4 and 5-9 were born, on average. */
extern const double child_birth_lags[N_CHILD_GROUPS];

/* The rates at one of those dates, in single ages, with a radix of 1. */
typedef struct BirthPeriod
{
	Fertility fertility;
	BySex person_years;
} BirthPeriod;

extern int mothers_end_age(const BirthPeriod *periods);
extern void births_before_census(const BirthPeriod *periods, const double *women, double *births);
extern void surviving_children(const BirthPeriod *periods, Sex sex, const double *births,
							   double *children);

#endif
