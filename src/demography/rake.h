/* Raking (iterative proportional fitting) of a matrix, and of cells with any margins. */
#ifndef POPPROJ_RAKE_H
#define POPPROJ_RAKE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A fit is done when every total is within this share of its target. */
#define RAKE_TOLERANCE 1e-10

/* Between two counts, as a share of the larger. */
static inline double
relative_difference(double a, double b)
{
	return a == b ? 0.0 : fabs(a - b) / (a > b ? a : b);
}

/*
 * A matrix is not written until the end: its fit is a factor for each row and
 * column, so a round reads it once.  The caller owns the arrays and the loop.
 */
typedef struct Raking
{
	int n_rows;
	int n_columns;
	double *seed; /* by rows */
	int row_gap;  /* cells of no concern between one row and the next */
	const double *row_targets;
	const double *column_targets;

	double *row_factors;
	double *column_factors;
	double *column_sums; /* scratch */
	int shortest_row;	 /* the one that was furthest below its target */
} Raking;

static inline double *
rake_row(const Raking *raking, int row)
{
	return raking->seed + (size_t) row * (size_t) (raking->n_columns + raking->row_gap);
}

extern void rake_begin(Raking *raking);
extern double rake_round(Raking *raking);
extern bool rake_has_seeds(const Raking *raking);
extern void rake_finish(const Raking *raking);

/* A set of totals, each cell counting towards one of them. */
typedef struct Margin
{
	int n_cells;
	int32_t *target_of_cell;
	int n_targets;
	double *targets;
	double *sums; /* as last measured */
	int worst_target;
} Margin;

extern double margin_measure(Margin *margin, const double *cells);
extern void margin_fit(const Margin *margin, double *cells);
extern void margins_link(const Margin *a, const Margin *b, int32_t *block_of_target);

#endif
