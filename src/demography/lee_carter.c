/*
 * The model of Lee and Carter (1992), in its textbook form: k is not refitted
 * to deaths or to life expectancy.
 */
#include "demography/lee_carter.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_linalg.h>

/* A first component or a sum of b below this is rounding error. */
#define NEGLIGIBLE 1e-9

/* In doubles. */
size_t
lee_carter_workspace(int n_ages, int n_years)
{
	const size_t fewer = (size_t) (n_ages < n_years ? n_ages : n_years);

	return (size_t) n_ages * (size_t) n_years + fewer * (fewer + 2);
}

/* Set b and k to the first singular vectors of the centred rates, k with the singular value. */
static bool
first_component(LeeCarter *model, const double *log_mx, double *workspace)
{
	/* GSL wants no more columns than rows. */
	const bool ages_down = model->n_ages >= model->n_years;
	const size_t rows = (size_t) (ages_down ? model->n_ages : model->n_years);
	const size_t columns = (size_t) (ages_down ? model->n_years : model->n_ages);
	double *const left = workspace;
	double *const right = left + rows * columns;
	double *const values = right + columns * columns;
	gsl_matrix_view u = gsl_matrix_view_array(left, rows, columns);
	gsl_matrix_view v = gsl_matrix_view_array(right, columns, columns);
	gsl_vector_view s = gsl_vector_view_array(values, columns);
	gsl_vector_view scratch = gsl_vector_view_array(values + columns, columns);

	for (int t = 0; t < model->n_years; t++)
		for (int x = 0; x < model->n_ages; x++)
			left[ages_down ? x * columns + t : t * columns + x] =
				log_mx[t * model->n_ages + x] - model->a[x];
	if (gsl_linalg_SV_decomp(&u.matrix, &v.matrix, &s.vector, &scratch.vector) != GSL_SUCCESS)
		return false;

	/* Rates that never changed have no pattern of change. */
	for (int x = 0; x < model->n_ages; x++)
		model->b[x] = values[0] < NEGLIGIBLE ? 1.0 : (ages_down ? left : right)[x * columns];
	for (int t = 0; t < model->n_years; t++)
		model->k[t] =
			values[0] < NEGLIGIBLE ? 0.0 : values[0] * (ages_down ? right : left)[t * columns];
	return true;
}

static double
years_observed(const LeeCarter *model)
{
	return model->years[model->n_years - 1] - model->years[0];
}

/* A step over n years has n times the variance of one. */
static void
fit_walk(LeeCarter *model)
{
	model->drift = (model->k[model->n_years - 1] - model->k[0]) / years_observed(model);
	model->variance = 0.0;
	for (int t = 1; t < model->n_years; t++)
	{
		const int years = model->years[t] - model->years[t - 1];
		const double surprise = model->k[t] - model->k[t - 1] - years * model->drift;

		model->variance += surprise * surprise / years / (model->n_years - 2);
	}
}

/*
 * Complete a model whose ages and years are set, and whose k has room.  log_mx
 * has a row for each year.  False if rises and falls cancel, so that b has no sum.
 */
bool
lee_carter_fit(LeeCarter *model, const double *log_mx, double *workspace)
{
	double sum;

	vector_fill(model->n_ages, 0.0, model->a);
	for (int t = 0; t < model->n_years; t++)
		vector_add_scaled(model->n_ages, 1.0 / model->n_years, log_mx + t * model->n_ages,
						  model->a);
	if (!first_component(model, log_mx, workspace))
		return false;
	sum = vector_sum(model->n_ages, model->b);
	if (!(fabs(sum) > NEGLIGIBLE))
		return false;
	vector_scale(model->n_ages, 1.0 / sum, model->b, model->b);
	vector_scale(model->n_years, sum, model->k, model->k);
	fit_walk(model);
	return true;
}

/*
 * How far k may stray from its drift, either way.  It counts the steps to come and
 * the error of the drift; Student's t allows for that of the variance.
 */
double
lee_carter_margin(const LeeCarter *model, int years_ahead, double coverage)
{
	return gsl_cdf_tdist_Pinv((1.0 + coverage) / 2.0, model->n_years - 2) *
		sqrt(model->variance * years_ahead * (1.0 + years_ahead / years_observed(model)));
}
