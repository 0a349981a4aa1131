/* Whole persons by largest remainders, with each row's remainder carried along it. */
#include "demography/rounding.h"

#include <gsl/gsl_statistics_double.h>

#include "demography/vector.h"

/* A cell this near a whole number is one, but for the error of its arithmetic. */
#define NEARLY_WHOLE 1e-6

/* Beyond any remainder that can be carried. */
#define SETTLED 1e9

typedef struct Rounding
{
	int n_rows;
	size_t row_length;
	double *carried; /* what each row has been short so far */
	double *claims;
	double *shuffled;
} Rounding;

/* A cell's claim to be rounded up. */
static double
claim_of(double cell, double carried)
{
	const double remainder = cell - floor(cell);

	if (cell == 0.0)
		return -2.0 * SETTLED;
	if (remainder < NEARLY_WHOLE)
		return -SETTLED;
	return remainder > 1.0 - NEARLY_WHOLE ? SETTLED : remainder + carried;
}

/* Give one more to the n_up strongest claims; of equal ones, to the first. */
static void
round_up(const Rounding *rounding, int n_up, double *whole)
{
	const int n = rounding->n_rows;
	double weakest;

	vector_copy(n, rounding->claims, rounding->shuffled);
	weakest = gsl_stats_select(rounding->shuffled, 1, (size_t) n, (size_t) (n - n_up));
	for (int row = 0; row < n; row++)
		n_up -= rounding->claims[row] > weakest;
	for (int row = 0; row < n; row++)
		if (rounding->claims[row] > weakest || (rounding->claims[row] == weakest && n_up-- > 0))
			whole[row * rounding->row_length] += 1.0;
}

static void
round_column(const Rounding *rounding, const double *cells, double total, double *whole)
{
	size_t largest = 0;
	double n_up;

	for (int row = 0; row < rounding->n_rows; row++)
	{
		const size_t i = row * rounding->row_length;

		whole[i] = floor(cells[i]);
		total -= whole[i];
		rounding->claims[row] = claim_of(cells[i], rounding->carried[row]);
		largest = cells[i] > cells[largest] ? i : largest;
	}
	n_up = clamp(total, 0.0, rounding->n_rows);
	if (n_up > 0.0)
		round_up(rounding, (int) n_up, whole);

	/* Nothing is left over, unless counts are so large that their sums are inexact. */
	whole[largest] += total - n_up;
	for (int row = 0; row < rounding->n_rows; row++)
		rounding->carried[row] +=
			cells[row * rounding->row_length] - whole[row * rounding->row_length];
}

/*
 * Round each cell of a matrix up or down, so that each column adds up to its
 * total, which is its own sum rounded either way.  Whole cells stay as they are.
 */
void
round_to_totals(int n_rows, int n_columns, const double *cells, const double *totals,
				double *scratch, double *whole)
{
	const Rounding rounding = {n_rows, (size_t) n_columns, scratch, scratch + n_rows,
							   scratch + 2 * (size_t) n_rows};

	vector_fill(n_rows, 0.0, rounding.carried);
	for (int column = 0; column < n_columns; column++)
		round_column(&rounding, cells + column, totals[column], whole + column);
}
