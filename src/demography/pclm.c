/*
 * The penalized composite link model (Eilers 2007; Rizzi, Gampe and Eilers 2015).
 *
 * Each group's count is Poisson about the sum of its single ages, and the second
 * differences of their logarithms are penalized.  Ages are tied only within a
 * group and to two neighbours, so the equations of each round are banded.
 */
#include "demography/pclm.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

#define MAX_ROUNDS 200
#define TOLERANCE 1e-8

/* A full step from a flat start overshoots where groups differ a thousandfold. */
#define LONGEST_STEP 2.0

typedef struct Equations
{
	int n_ages;
	int band;
	double matrix[AGE_SLOTS * AGE_SLOTS]; /* a row of the band for each age, diagonal first */
	double score[AGE_SLOTS];
} Equations;

/*
 * Fisher's information, plus the rest of the true curvature where that adds to it.
 * The fit is the same, but without it the steps swing about in empty groups.
 */
static void
set_likelihood(const AgeGrid *grid, const double *counts, const double *single,
			   Equations *equations)
{
	vector_fill(equations->n_ages * equations->band, 0.0, equations->matrix);
	for (int i = 0; i < age_closed_groups(grid); i++)
	{
		const int first = grid->start[i] - grid->start[0];
		const int end = first + age_width(grid, i);
		const double expected = vector_sum(end - first, single + first);
		const double excess = fmax(expected - counts[i], 0.0);

		for (int age = first; age < end; age++)
		{
			const double share = single[age] / expected;

			equations->score[age] = share * (counts[i] - expected);
			for (int other = age; other < end; other++)
				equations->matrix[age * equations->band + other - age] = share *
					((expected - excess) * single[other] / expected +
					 (other == age ? excess : 0.0));
		}
	}
}

static void
add_penalty(double lambda, const double *logs, Equations *equations)
{
	static const double difference[3] = {1.0, -2.0, 1.0};

	for (int age = 0; age + 2 < equations->n_ages; age++)
	{
		const double bend = logs[age] - 2.0 * logs[age + 1] + logs[age + 2];

		for (int i = 0; i < 3; i++)
		{
			equations->score[age + i] -= lambda * difference[i] * bend;
			for (int j = i; j < 3; j++)
				equations->matrix[(age + i) * equations->band + j - i] +=
					lambda * difference[i] * difference[j];
		}
	}
}

/* Turn the scores into a step, and return its longest element, or NaN. */
static double
solve(Equations *equations)
{
	const size_t n = (size_t) equations->n_ages;
	gsl_matrix_view matrix = gsl_matrix_view_array(equations->matrix, n, (size_t) equations->band);
	gsl_vector_view step = gsl_vector_view_array(equations->score, n);

	if (gsl_linalg_cholesky_band_decomp(&matrix.matrix) != GSL_SUCCESS ||
		gsl_linalg_cholesky_band_svx(&matrix.matrix, &step.vector) != GSL_SUCCESS)
		return NAN;
	return fmax(gsl_vector_max(&step.vector), -gsl_vector_min(&step.vector));
}

/*
 * Fit the closed groups: at least two, with three ages and somebody in them.
 * The result is positive, and only comes near each group's count.  False if the
 * fit does not settle, as when everyone is in the first group.
 */
bool
pclm_fit(double lambda, const AgeGrid *grid, const double *counts, double *single)
{
	const int n_groups = age_closed_groups(grid);
	const int n = age_closed_end(grid) - grid->start[0];
	double logs[AGE_SLOTS];
	double longest = INFINITY;
	Equations equations;

	equations.n_ages = n;
	equations.band = 3;
	for (int i = 0; i < n_groups; i++)
		if (age_width(grid, i) > equations.band)
			equations.band = age_width(grid, i);

	vector_fill(n, log(vector_sum(n_groups, counts) / n), logs);
	for (int round = 0; round < MAX_ROUNDS && !isnan(longest); round++)
	{
		for (int age = 0; age < n; age++)
			single[age] = exp(logs[age]);
		set_likelihood(grid, counts, single, &equations);
		add_penalty(lambda, logs, &equations);
		longest = solve(&equations);
		if (longest < TOLERANCE)
			return true;
		vector_add_scaled(n, fmin(1.0, LONGEST_STEP / longest), equations.score, logs);
	}
	return false;
}
