/* Roots of a function of one variable. */
#include "demography/roots.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>

#define MAX_BRENT_ROUNDS 200
#define MAX_SECANT_ROUNDS 10

/* A search that remembers its latest point, which GSL does not tell. */
typedef struct Probe
{
	const RootSearch *search;
	double x;
	bool met;
} Probe;

static double
probe_at(double x, void *context)
{
	Probe *probe = context;
	double gap;

	if (probe->met)
		return 0.0;
	gap = probe->search->gap(x, probe->search->context);
	probe->x = x;
	probe->met = fabs(gap) <= probe->search->tolerance;
	return gap;
}

/* Brent's method; false if the bounds hold no root. */
bool
root_between(const RootSearch *search, double *root)
{
	Probe probe = {.search = search};
	gsl_function function = {probe_at, &probe};
	gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
	int status;

	if (solver == NULL)
		return false;
	status = gsl_root_fsolver_set(solver, &function, search->low, search->high);
	for (int round = 0; round < MAX_BRENT_ROUNDS && status == GSL_SUCCESS && !probe.met; round++)
		status = gsl_root_fsolver_iterate(solver);
	gsl_root_fsolver_free(solver);

	*root = probe.x;
	return probe.met;
}

/*
 * For a good guess at the root and the slope there: secants, which need half
 * the calls of a bracketing search, and that search if they stray.
 */
bool
root_near(const RootSearch *search, double guess, double slope, double *root)
{
	double x = guess;
	double last_x = 0.0;
	double last_gap = 0.0;

	for (int round = 0; round < MAX_SECANT_ROUNDS && x >= search->low && x <= search->high; round++)
	{
		double gap = search->gap(x, search->context);

		if (fabs(gap) <= search->tolerance)
		{
			*root = x;
			return true;
		}
		if (round > 0)
			slope = (gap - last_gap) / (x - last_x);
		last_x = x;
		last_gap = gap;
		x -= gap / slope;
	}
	return root_between(search, root);
}
