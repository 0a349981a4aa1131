/* Splitting a parent population among its areas, by the ratio method. */
#ifndef POPPROJ_SPLIT_H
#define POPPROJ_SPLIT_H

#include "demography/shares.h"
#include "source/population.h"

/* The arguments of split_areas(). */
typedef struct SplitArguments
{
	Table *parent;
	Table *areas;
	Table *shares; /* or NULL */
	ShareMethod method;
} SplitArguments;

/* One area in one scenario and year, on its parent's sexes and ages. */
typedef struct SplitArea
{
	Population population;
	const Population *parent;
	int level; /* 1 just below the top */
} SplitArea;

/* Takes each area in each year; what it is shown does not outlast the call. */
typedef void (*SplitSink)(const SplitArea *area, void *context);

/* Ask for any options of your own first.  The tables are used up. */
extern void split_run(Call *call, const SplitArguments *arguments, SplitSink sink, void *context);

/* The rest is shared by the files of the split itself. */

/* The areas of one parent, all counted at the same censuses. */
typedef struct Siblings
{
	int n_areas;
	int n_censuses;
	int *years;
	Population *censuses; /* by area, then census */
} Siblings;

static inline const Population *
census_of(const Siblings *siblings, int area, int census)
{
	return &siblings->censuses[(size_t) area * siblings->n_censuses + census];
}

/*
 * In split_cells.c: share a parent's cells among siblings, so that each has its
 * share of each sex, or of the total if shares[SEX_FEMALE] is NULL.  Returns
 * their counts by area, then sex, then age.
 */
extern double *split_cells(Call *call, const Siblings *siblings, const Population *parent,
						   double *const *shares);

#endif
