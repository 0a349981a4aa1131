/* Whole persons that still add up. */
#ifndef POPPROJ_ROUNDING_H
#define POPPROJ_ROUNDING_H

/* Scratch space, in doubles for each row. */
#define ROUNDING_SCRATCH 3

extern void round_to_totals(int n_rows, int n_columns, const double *cells, const double *totals,
							double *scratch, double *whole);

#endif
