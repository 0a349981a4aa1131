/* Smoothing five-year age groups. */
#ifndef POPPROJ_SMOOTH_AGES_H
#define POPPROJ_SMOOTH_AGES_H

#include "demography/ages.h"

typedef enum SmoothMethod
{
	SMOOTH_ARRIAGA,
	SMOOTH_CARRIER_FARRAG,
	SMOOTH_KARUP_KING_NEWTON,
	SMOOTH_UNITED_NATIONS,
	SMOOTH_STRONG
} SmoothMethod;

/* By SmoothMethod, then NULL. */
extern const char *const smooth_method_names[];

/* Three decades. */
#define FEWEST_SMOOTHED_GROUPS 6

extern int smooth_ages(SmoothMethod method, int n, const double *groups, double infants,
					   double *smoothed);

#endif
