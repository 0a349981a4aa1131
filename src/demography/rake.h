/* Raking (iterative proportional fitting) of a matrix to its row and column totals. */
#ifndef POPPROJ_RAKE_H
#define POPPROJ_RAKE_H

#include <stddef.h>

/* A fit is done when every total is within this share of its target. */
#define RAKE_TOLERANCE 1e-10

/*
 * The seed is never written: the fit is a factor for each row and column, so a
 * round reads the matrix once.  The caller owns the arrays and the loop.
 */
typedef struct Raking
{
	int n_rows;
	int n_columns;
	const double *seed; /* by rows */
	const double *row_targets;
	const double *column_targets;

	double *row_factors;
	double *column_factors;
	double *column_sums; /* scratch */
	int worst_row;
} Raking;

extern void rake_begin(Raking *raking);
extern double rake_round(Raking *raking);
extern void rake_fitted_row(const Raking *raking, int row, double *out);

#endif
