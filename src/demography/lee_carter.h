/* The model of Lee and Carter (1992): log m(x, t) = a(x) + b(x) k(t), where k walks with a drift.
 */
#ifndef POPPROJ_LEE_CARTER_H
#define POPPROJ_LEE_CARTER_H

#include <stddef.h>

#include "demography/ages.h"

/* The drift takes two, and its error one more. */
#define LEE_CARTER_FEWEST_YEARS 3

typedef struct LeeCarter
{
	int n_ages;
	int n_years;
	const int *years; /* rising, at any distances */

	double a[AGE_SLOTS];
	double b[AGE_SLOTS]; /* adds up to 1 */
	double *k;			 /* by year; adds up to 0 */
	double drift;		 /* a year */
	double variance;	 /* of a year's step */
} LeeCarter;

extern size_t lee_carter_workspace(int n_ages, int n_years);
extern bool lee_carter_fit(LeeCarter *model, const double *log_mx, double *workspace);
extern double lee_carter_margin(const LeeCarter *model, int years_ahead, double coverage);

#endif
