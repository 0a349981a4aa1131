/* Counts in age groups, split to single years. */
#ifndef POPPROJ_SPLIT_AGES_H
#define POPPROJ_SPLIT_AGES_H

#include "demography/ages.h"

typedef enum SplitMethod
{
	SPLIT_BEERS,
	SPLIT_BEERS_MODIFIED,
	SPLIT_SPRAGUE,
	SPLIT_MONOTONE
} SplitMethod;

/* By SplitMethod, then NULL. */
extern const char *const split_method_names[];

typedef enum SplitOutcome
{
	SPLIT_DONE,
	SPLIT_REPAIRED,		  /* the monotone spline replaced negative counts */
	SPLIT_UNSUITED_GROUPS /* it did everything: the method needs five 5-year groups */
} SplitOutcome;

/*
 * Counts must not be negative.  The result is on age_grid_single(grid), so an
 * open group passes through unchanged.
 */
extern SplitOutcome split_ages(SplitMethod method, const AgeGrid *grid, const double *counts,
							   double *single);
extern void split_monotone(const AgeGrid *grid, const double *counts, double *single);

/* The plain formulas on n >= 5 five-year groups, negative results and all. */
extern void split_by_multipliers(SplitMethod method, int n, const double *counts, double *single);

#endif
