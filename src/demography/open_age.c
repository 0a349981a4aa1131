/*
 * Sharing an open age group among older ages, as a stable population would be.
 * The method follows the US Census Bureau's OPAG (Arriaga, Johnson and Jamison 1994).
 */
#include "demography/open_age.h"

#include "demography/roots.h"

#define LOWEST_GROWTH (-0.02)
#define HIGHEST_GROWTH 0.05

/* The twenty ages below the open group. */
typedef struct Decades
{
	const double *person_years;
	double older_share; /* in the census */
} Decades;

/* n ages of a stable population, relative to the first one's births. */
static void
stable_ages(int n, const double *person_years, double growth_rate, double *counts)
{
	const double yearly = exp(-growth_rate);
	double births = 1.0;

	for (int i = 0; i < n; i++)
	{
		counts[i] = births * person_years[i];
		births *= yearly;
	}
}

static double
older_share(const double *counts)
{
	return vector_sum(10, counts + 10) / vector_sum(20, counts);
}

static double
older_share_gap(double growth_rate, void *context)
{
	const Decades *decades = context;
	double stable[20];

	stable_ages(20, decades->person_years, growth_rate, stable);
	return older_share(stable) - decades->older_share;
}

/*
 * Spread counts[open_age] over the single ages up to a new open group, keeping
 * its total.  person_years are a life table's on those ages.  False if no
 * growth rate within bounds fits the census; the nearer bound is then used.
 */
bool
open_age_extend(int open_age, int new_open_age, const double *person_years, double *counts,
				double *growth_rate)
{
	const int n = new_open_age - open_age;
	const double total = counts[open_age];
	const double last_closed = person_years[new_open_age - 1];
	const double open = person_years[new_open_age];
	Decades decades = {person_years + open_age - 20, older_share(counts + open_age - 20)};
	const RootSearch search = {older_share_gap, &decades, LOWEST_GROWTH, HIGHEST_GROWTH, 1e-14};
	double *older = counts + open_age;
	bool fitted = root_near(&search, 0.015, -2.2, growth_rate);
	double leaving;

	if (isnan(decades.older_share))
		*growth_rate = 0.0;
	else if (!fitted)
		*growth_rate = older_share_gap(0.0, &decades) > 0.0 ? HIGHEST_GROWTH : LOWEST_GROWTH;

	/* The new open group is a geometric tail; one that would not end is left stationary. */
	stable_ages(n, person_years + open_age, *growth_rate, older);
	leaving = (last_closed + open) * exp(*growth_rate) - open;
	older[n] = older[n - 1] * open / (leaving > 0.0 ? leaving : last_closed);
	vector_scale(n + 1, total / vector_sum(n + 1, older), older, older);
	return fitted || total == 0.0;
}

/*
 * DemoTools dates the new open group half a year later than the closed ages,
 * which makes it larger by that much growth.  Do the same to the n ages that
 * were spread, keeping their total.
 */
void
open_age_tail_as_demotools(int n, double growth_rate, double *older)
{
	const double total = vector_sum(n, older);

	older[n - 1] *= exp(growth_rate / 2.0);
	if (total > 0.0)
		vector_scale(n, total / vector_sum(n, older), older, older);
}
