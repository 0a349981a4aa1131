/*
 * A few quantiles of a large sample.
 *
 * Sorting, or even selecting in, the whole sample would take longer than the
 * projections that made it.  So a histogram first says which few values can be
 * the ones wanted, and GSL selects among those.
 */
#include "demography/quantiles.h"

#include <gsl/gsl_statistics_double.h>

#include "demography/vector.h"

#define N_BINS 512

/* Number each value's bin, in order of value.  False if any is ABSENT. */
static VECTORISED bool
find_bins(int n, const double *restrict sample, uint16_t *restrict bins)
{
	const double mean = vector_sum(n, sample) / n;
	const double variance = vector_dot(n, sample, sample) / n - mean * mean;

	/* Any scale is right; this one, five deviations across, is quick. */
	const double scale = variance > 0.0 ? N_BINS / (5.0 * sqrt(variance)) : 0.0;

	if (isnan(mean))
		return false;
	for (int i = 0; i < n; i++)
		bins[i] =
			(uint16_t) (int) clamp((sample[i] - mean) * scale + N_BINS / 2.0, 0.0, N_BINS - 1.0);
	return true;
}

/*
 * The quantiles at rising probabilities, interpolated between neighbouring
 * values as gsl_stats_quantile_from_sorted_data() does; ABSENT if any value is.
 * bins and scratch have room for n elements, and scratch for one more.
 */
void
sample_quantiles(int n, const double *sample, int n_quantiles, const double *probabilities,
				 double *quantiles, uint16_t *bins, double *scratch)
{
	int counts[N_BINS] = {0};
	bool wanted[N_BINS] = {0};
	size_t place[MAX_QUANTILES]; /* of each lower value, among those of the wanted bins */
	int bin = 0;
	int below = 0;
	int kept = 0;

	if (!find_bins(n, sample, bins))
	{
		vector_fill(n_quantiles, ABSENT, quantiles);
		return;
	}
	for (int i = 0; i < n; i++)
		counts[bins[i]]++;

	for (int q = 0; q < n_quantiles; q++)
	{
		const int rank = (int) (probabilities[q] * (n - 1));

		while (below + counts[bin] <= rank)
		{
			kept += wanted[bin] ? counts[bin] : 0;
			below += counts[bin++];
		}
		wanted[bin] = true;
		place[q] = (size_t) (kept + rank - below);

		/* The next value up may be the first of a later bin. */
		for (int next = bin + 1; rank + 1 == below + counts[bin] && next < N_BINS; next++)
		{
			wanted[next] = true;
			if (counts[next] > 0)
				break;
		}
	}

	kept = 0;
	for (int i = 0; i < n; i++)
	{
		scratch[kept] = sample[i];
		kept += wanted[bins[i]];
	}
	for (int q = 0; q < n_quantiles; q++)
	{
		const double position = probabilities[q] * (n - 1);
		const double weight = position - floor(position);
		const double low = gsl_stats_select(scratch, 1, (size_t) kept, place[q]);

		quantiles[q] = weight > 0.0
			? blend(low, gsl_stats_select(scratch, 1, (size_t) kept, place[q] + 1), weight)
			: low;
	}
}
