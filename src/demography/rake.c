/* Raking (Deming and Stephan 1940). */
#include "demography/rake.h"

#include "demography/vector.h"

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
		const double sum = vector_dot(n, rake_row(raking, row), raking->column_factors);
		const double gap = target > 0.0 ? fabs(raking->row_factors[row] * sum / target - 1.0) : 0.0;

		/* Factors overflow when the targets are out of reach. */
		if (gap > worst || isnan(gap))
		{
			worst = isnan(gap) ? INFINITY : gap;
			raking->worst_row = row;
		}
		raking->row_factors[row] = sum > 0.0 ? target / sum : 0.0;
		vector_add_scaled(n, raking->row_factors[row], rake_row(raking, row), raking->column_sums);
	}
	for (int column = 0; column < n; column++)
		raking->column_factors[column] = raking->column_sums[column] > 0.0
			? raking->column_targets[column] / raking->column_sums[column]
			: 0.0;
	return worst;
}

/* Turn the seed into the fit. */
void
rake_finish(const Raking *raking)
{
	for (int row = 0; row < raking->n_rows; row++)
	{
		double *cells = rake_row(raking, row);

		vector_multiply(raking->n_columns, cells, raking->column_factors, cells);
		vector_scale(raking->n_columns, raking->row_factors[row], cells, cells);
	}
}

/* Add the cells up, and return the worst gap between a sum and its target, relative to the larger.
 */
double
margin_measure(Margin *margin, const double *cells)
{
	double worst = 0.0;

	vector_fill(margin->n_targets, 0.0, margin->sums);
	for (int cell = 0; cell < margin->n_cells; cell++)
		margin->sums[margin->target_of_cell[cell]] += cells[cell];
	for (int i = 0; i < margin->n_targets; i++)
	{
		const double gap = relative_difference(margin->sums[i], margin->targets[i]);

		if (gap > worst)
		{
			worst = gap;
			margin->worst_target = i;
		}
	}
	return worst;
}

/* Scale the cells, just measured, to the targets.  Dividing first cannot overflow. */
void
margin_fit(const Margin *margin, double *cells)
{
	for (int cell = 0; cell < margin->n_cells; cell++)
	{
		const int i = margin->target_of_cell[cell];

		if (cells[cell] > 0.0)
			cells[cell] = cells[cell] / margin->sums[i] * margin->targets[i];
	}
}

static int32_t
block_root(int32_t *links, int32_t i)
{
	while (links[i] != i)
		i = links[i] = links[links[i]];
	return i;
}

/*
 * Find the smallest blocks of cells for which two margins both give a total:
 * the sexes, say, for margins by area and sex and by sex and age.  Each target
 * of a, then of b, gets its block, which is numbered by its first target in a.
 */
void
margins_link(const Margin *a, const Margin *b, int32_t *block_of_target)
{
	const int n = a->n_targets + b->n_targets;

	for (int i = 0; i < n; i++)
		block_of_target[i] = i;
	for (int cell = 0; cell < a->n_cells; cell++)
	{
		const int32_t one = block_root(block_of_target, a->target_of_cell[cell]);
		const int32_t other = block_root(block_of_target, a->n_targets + b->target_of_cell[cell]);

		if (one < other)
			block_of_target[other] = one;
		else
			block_of_target[one] = other;
	}
	for (int i = 0; i < n; i++)
		block_of_target[i] = block_root(block_of_target, i);
}
