/* Raking of a matrix to its row and column totals (Deming and Stephan 1940). */
#include "demography/rake.h"

#include "demography/vector.h"

static const double *
seed_row(const Raking *raking, int row)
{
	return raking->seed + (size_t) row * (size_t) raking->n_columns;
}

void
rake_begin(Raking *raking)
{
	vector_fill(raking->n_rows, 0.0, raking->row_factors);
	vector_fill(raking->n_columns, 1.0, raking->column_factors);
}

/*
 * Scale the rows to their targets, then the columns, which so end exact unless
 * their seed is empty.  Returns the worst relative gap that the rows had on
 * entry: a fit that has merely stopped moving does not pass for a solved one.
 */
double
rake_round(Raking *raking)
{
	const int n = raking->n_columns;
	double worst = 0.0;

	vector_fill(n, 0.0, raking->column_sums);
	for (int row = 0; row < raking->n_rows; row++)
	{
		const double target = raking->row_targets[row];
		const double sum = vector_dot(n, seed_row(raking, row), raking->column_factors);
		const double gap = target > 0.0 ? fabs(raking->row_factors[row] * sum / target - 1.0) : 0.0;

		/* Factors overflow when the targets are out of reach. */
		if (gap > worst || isnan(gap))
		{
			worst = isnan(gap) ? INFINITY : gap;
			raking->worst_row = row;
		}
		raking->row_factors[row] = sum > 0.0 ? target / sum : 0.0;
		vector_add_scaled(n, raking->row_factors[row], seed_row(raking, row), raking->column_sums);
	}
	for (int column = 0; column < n; column++)
		raking->column_factors[column] = raking->column_sums[column] > 0.0
			? raking->column_targets[column] / raking->column_sums[column]
			: 0.0;
	return worst;
}

void
rake_fitted_row(const Raking *raking, int row, double *out)
{
	vector_multiply(raking->n_columns, seed_row(raking, row), raking->column_factors, out);
	vector_scale(raking->n_columns, raking->row_factors[row], out, out);
}
