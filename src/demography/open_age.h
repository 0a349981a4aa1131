/* Sharing a census's open age group among older ages. */
#ifndef POPPROJ_OPEN_AGE_H
#define POPPROJ_OPEN_AGE_H

#include "demography/ages.h"

/* The method compares the two decades below the open group. */
#define LOWEST_EXTENSIBLE_AGE 20

extern bool open_age_extend(int open_age, int new_open_age, const double *person_years,
							double *counts, double *growth_rate);
extern void open_age_tail_as_demotools(int n, double growth_rate, double *older);

#endif
