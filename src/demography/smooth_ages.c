/*
 * Smoothing five-year age groups, by the five methods of the US Census Bureau's
 * AGESMTH (Arriaga, Johnson and Jamison 1994).
 */
#include "demography/smooth_ages.h"

const char *const smooth_method_names[] = {"arriaga",		 "carrier_farrag", "karup_king_newton",
										   "united_nations", "strong",		   NULL};

#define NO_GROUP (-1)

static int
moving_average(int n, const double *groups, double *smoothed)
{
	int kept = NO_GROUP;

	for (int i = n - 3; i >= 2; i--)
	{
		const double *p = groups + i;
		const double count = (-p[-2] + 4.0 * p[-1] + 10.0 * p[0] + 4.0 * p[1] - p[2]) / 16.0;

		if (count >= 0.0)
			smoothed[i] = count;
		else
			kept = i;
	}
	return kept;
}

/* Average the inner decades with their neighbours, keeping their sum. */
static void
average_decades(int n, double *decades)
{
	double averaged[AGE_SLOTS];
	double total;

	for (int k = 1; k < n - 1; k++)
		averaged[k] = (decades[k - 1] + 2.0 * decades[k] + decades[k + 1]) / 4.0;
	total = vector_sum(n - 2, averaged + 1);
	if (total > 0.0)
		vector_scale(n - 2, vector_sum(n - 2, decades + 1) / total, averaged + 1, decades + 1);
}

/* The older five years of decade k of n; NaN where the formula is undefined. */
static double
upper_half(SmoothMethod method, int n, const double *decades, int k)
{
	const double *d = decades + k;

	if (method == SMOOTH_CARRIER_FARRAG)
		return d[1] > 0.0 ? d[0] / (1.0 + sqrt(sqrt(d[-1] / d[1]))) : NAN;
	if (method == SMOOTH_KARUP_KING_NEWTON)
		return d[0] / 2.0 - (d[-1] - d[1]) / 16.0;
	if (k == 0)
		return (8.0 * d[0] + 5.0 * d[1] - d[2]) / 24.0;
	if (k == n - 1)
		return d[0] - (8.0 * d[0] + 5.0 * d[-1] - d[-2]) / 24.0;
	return (-d[-1] + 11.0 * d[0] + 2.0 * d[1]) / 24.0;
}

/*
 * Smooth n >= FEWEST_SMOOTHED_GROUPS closed groups, of which the first must keep
 * room for its infants.  Groups that a formula does not reach stay as they are.
 * Where one gives a negative count or none, the decade (for the moving average,
 * the group) keeps its reported shape.  Returns the first such group, or -1.
 */
int
smooth_ages(SmoothMethod method, int n, const double *groups, double infants, double *smoothed)
{
	const int n_decades = n / 2;
	const int unreached = method == SMOOTH_ARRIAGA || method == SMOOTH_STRONG ? 0 : 1;
	double decades[AGE_SLOTS] = {0};
	int kept = NO_GROUP;

	vector_copy(n, groups, smoothed);
	if (method == SMOOTH_UNITED_NATIONS)
		return moving_average(n, groups, smoothed);

	for (int i = 0; i < 2 * n_decades; i++)
		decades[i / 2] += groups[i];
	if (method == SMOOTH_STRONG)
		average_decades(n_decades, decades);

	for (int k = n_decades - 1 - unreached; k >= unreached; k--)
	{
		const int i = 2 * k;
		const double reported = groups[i] + groups[i + 1];
		const double upper = decades[k] > 0.0 ? upper_half(method, n_decades, decades, k) : 0.0;

		if (upper >= 0.0 && decades[k] - upper >= (k == 0 ? infants : 0.0))
		{
			smoothed[i] = decades[k] - upper;
			smoothed[i + 1] = upper;
			continue;
		}
		kept = i;
		if (reported > 0.0)
			vector_scale(2, decades[k] / reported, groups + i, smoothed + i);
		else
			vector_fill(2, decades[k] / 2.0, smoothed + i);
	}
	return kept;
}
