/* Curves through a few dated figures, to carry them forward. */
#include "demography/trend.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_statistics_double.h>

#define MAX_FIT_ROUNDS 500
#define FIT_TOLERANCE 1e-10

/*
 * A free asymptote starts this share of the figures' range beyond them.  GSL
 * fails if it starts at the answer, as round figures might with a round share.
 */
#define FIRST_MARGIN M_1_PI

/* An asymptote this many times the largest figure is one on its way to infinity. */
#define FARTHEST_ASYMPTOTE 100.0

static double
on_scale(const Curve *curve, double value)
{
	if (curve->scale == SCALE_LOGIT)
		return log((value - curve->lower) / (curve->upper - value));
	return curve->scale == SCALE_LOG ? log(value) : value;
}

bool
curve_can_reach(const Curve *curve, double value)
{
	return isfinite(on_scale(curve, value));
}

double
curve_at(const Curve *curve, double year)
{
	const double line = curve->level + curve->slope * (year - curve->origin);

	if (curve->scale == SCALE_LOGIT)
		return blend(curve->lower, curve->upper, expit(line));
	return curve->scale == SCALE_LOG ? exp(line) : line;
}

/* Least squares on the curve's scale, through two figures or more; scratch is as long. */
void
curve_fit_line(Curve *curve, const Observations *seen, double *scratch)
{
	double intercept;
	double unused;

	for (int i = 0; i < seen->n; i++)
		scratch[i] = on_scale(curve, seen->value[i]);
	gsl_fit_linear(seen->year, 1, scratch, 1, seen->n, &intercept, &curve->slope, &unused, &unused,
				   &unused, &unused);
	curve->origin = gsl_stats_mean(seen->year, 1, seen->n);
	curve->level = gsl_stats_mean(scratch, 1, seen->n);
}

/* Keep the slope, and pass through this point. */
void
curve_anchor(Curve *curve, double year, double value)
{
	curve->origin = year;
	curve->level = on_scale(curve, value);
}

/* The unknowns are the level, the slope, and whichever asymptotes are free. */
typedef struct LogisticFit
{
	const Observations *seen;
	Curve *curve;
	int n;
	double *unknowns[4];
	double units[4]; /* in which each is near 1 */
	double size;	 /* of the largest figure */
} LogisticFit;

static void
add_unknown(LogisticFit *fit, double *unknown, double unit)
{
	fit->unknowns[fit->n] = unknown;
	fit->units[fit->n++] = unit;
}

static void
set_unknowns(const LogisticFit *fit, const gsl_vector *x)
{
	for (int j = 0; j < fit->n; j++)
		*fit->unknowns[j] = gsl_vector_get(x, j) * fit->units[j];
}

static int
residuals(const gsl_vector *x, void *context, gsl_vector *out)
{
	const LogisticFit *fit = context;

	set_unknowns(fit, x);
	for (int i = 0; i < fit->seen->n; i++)
		gsl_vector_set(
			out, i, (curve_at(fit->curve, fit->seen->year[i]) - fit->seen->value[i]) / fit->size);
	return GSL_SUCCESS;
}

static int
jacobian(const gsl_vector *x, void *context, gsl_matrix *out)
{
	const LogisticFit *fit = context;
	const Curve *curve = fit->curve;

	set_unknowns(fit, x);
	for (int i = 0; i < fit->seen->n; i++)
	{
		const double years = fit->seen->year[i] - curve->origin;
		const double part = expit(curve->level + curve->slope * years);
		const double by_level = (curve->upper - curve->lower) * part * (1.0 - part);

		for (int j = 0; j < fit->n; j++)
		{
			const double *unknown = fit->unknowns[j];
			const double derivative = unknown == &curve->level ? by_level
				: unknown == &curve->slope					   ? by_level * years
				: unknown == &curve->upper					   ? part
															   : 1.0 - part;

			gsl_matrix_set(out, i, j, derivative * fit->units[j] / fit->size);
		}
	}
	return GSL_SUCCESS;
}

/* Levenberg-Marquardt, from the curve as it stands. */
static bool
minimise(LogisticFit *fit)
{
	const gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
	gsl_multifit_nlinear_fdf problem = {
		.f = residuals, .df = jacobian, .n = fit->seen->n, .p = fit->n, .params = fit};
	gsl_multifit_nlinear_workspace *work =
		gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, problem.n, problem.p);
	double start[4];
	const gsl_vector_view start_view = gsl_vector_view_array(start, fit->n);
	int reason;
	int status;

	if (work == NULL)
		return false;
	for (int j = 0; j < fit->n; j++)
		start[j] = *fit->unknowns[j] / fit->units[j];
	status = gsl_multifit_nlinear_init(&start_view.vector, &problem, work);
	if (status == GSL_SUCCESS)
		status = gsl_multifit_nlinear_driver(MAX_FIT_ROUNDS, FIT_TOLERANCE, 0.0, 0.0, NULL, NULL,
											 &reason, work);
	set_unknowns(fit, gsl_multifit_nlinear_position(work));
	gsl_multifit_nlinear_free(work);
	return status == GSL_SUCCESS;
}

/*
 * Fit a logistic curve and its ABSENT asymptotes, by least squares on the
 * figures themselves.  There must be as many of those as unknowns, all inside
 * any asymptote that is given.  False if they settle on no such curve.
 */
bool
curve_fit_asymptotes(Curve *curve, const Observations *seen, double *scratch)
{
	LogisticFit fit = {seen, curve};
	double least;
	double most;

	gsl_stats_minmax(&least, &most, seen->value, 1, seen->n);
	if (least == most)
		return false;
	fit.size = fmax(fabs(least), fabs(most));
	add_unknown(&fit, &curve->level, 1.0);
	add_unknown(&fit, &curve->slope, 1.0 / (seen->year[seen->n - 1] - seen->year[0]));
	if (is_absent(curve->lower))
	{
		curve->lower = least - FIRST_MARGIN * (most - least);
		add_unknown(&fit, &curve->lower, fit.size);
	}
	if (is_absent(curve->upper))
	{
		curve->upper = most + FIRST_MARGIN * (most - least);
		add_unknown(&fit, &curve->upper, fit.size);
	}
	curve_fit_line(curve, seen, scratch);
	if (!minimise(&fit))
		return false;

	for (int j = 2; j < fit.n; j++)
		if (!(fabs(*fit.unknowns[j]) < FARTHEST_ASYMPTOTE * fit.size))
			return false;
	return curve->lower < curve->upper;
}
