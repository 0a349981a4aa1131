/* Age patterns of fertility, and their summary measures. */
#include "demography/fertility.h"

#include "demography/fertility_coefficients.h"
#include "demography/split_ages.h"

const char *const fertility_region_names[] = {"world",
											  "sub_saharan_africa",
											  "northern_africa_western_asia",
											  "asia_pacific",
											  "latin_america_caribbean",
											  "europe_northern_america",
											  NULL};

/*
 * Put rates in closed groups, all within the fertile ages, on the step's grid.
 * Each group's mean is kept, and so the TFR.  An empty group on either side
 * brings the spline down to zero at the ends.
 */
void
fertility_from_groups(const AgeGrid *grid, const double *asfr, int step, Fertility *out)
{
	AgeGrid padded = {.n = grid->n + 2};
	double births[AGE_SLOTS] = {0};
	double single[AGE_SLOTS] = {0};

	padded.start[0] = grid->start[0] - 5;
	memcpy(padded.start + 1, grid->start, (size_t) (grid->n + 1) * sizeof(int));
	padded.start[padded.n] = grid->start[grid->n] + 5;
	for (int i = 0; i < grid->n; i++)
		births[i + 1] = asfr[i] * age_width(grid, i);
	split_monotone(&padded, births, single + padded.start[0]);

	vector_fill(END_FERTILE_AGE, 0.0, out->asfr);
	for (int age = 0; age < END_FERTILE_AGE; age++)
		out->asfr[age / step] += single[age] / step;
}

void
default_fertility_begin(DefaultFertility *defaults, FertilityRegion region, int step)
{
	defaults->region = region;
	defaults->step = step;
	memset(defaults->made, 0, sizeof(defaults->made));
}

/* The rates of the pattern with this number, for a TFR of 1. */
static const Fertility *
default_pattern(DefaultFertility *defaults, int number)
{
	static const AgeGrid grid = {.n = PATTERN_GROUPS, .start = {15, 20, 25, 30, 35, 40, 45, 50}};
	const RegionalPattern *region = &regional_patterns[defaults->region];

	if (!defaults->made[number])
	{
		const double log_tfr = log((double) number / DEFAULT_PATTERNS_PER_CHILD);
		double rates[PATTERN_GROUPS];

		for (int i = 0; i < PATTERN_GROUPS; i++)
			rates[i] = exp(region->a[i] + region->b[i] * log_tfr);
		vector_scale(PATTERN_GROUPS, 0.2 / vector_sum(PATTERN_GROUPS, rates), rates, rates);
		fertility_from_groups(&grid, rates, defaults->step, &defaults->patterns[number]);
		defaults->made[number] = true;
	}
	return &defaults->patterns[number];
}

/* The region's usual rates at a TFR, which they meet exactly. */
void
default_fertility(DefaultFertility *defaults, double tfr, Fertility *out)
{
	const RegionalPattern *region = &regional_patterns[defaults->region];
	const double place =
		clamp(tfr, region->lowest_tfr, region->highest_tfr) * DEFAULT_PATTERNS_PER_CHILD;
	const int number = (int) place;

	vector_blend(END_FERTILE_AGE, default_pattern(defaults, number)->asfr,
				 default_pattern(defaults, number + 1)->asfr, place - number, out->asfr);
	vector_scale(END_FERTILE_AGE, tfr, out->asfr, out->asfr);
}

double
fertility_total(const Fertility *fertility, int step)
{
	return step * vector_sum(END_FERTILE_AGE, fertility->asfr);
}

/* ABSENT where there are no births. */
double
fertility_mean_age(const Fertility *fertility, int step)
{
	double weighted[END_FERTILE_AGE];

	for (int i = 0; i < END_FERTILE_AGE; i++)
		weighted[i] = fertility->asfr[i] * (i + 0.5);
	return ratio(step * vector_sum(END_FERTILE_AGE, weighted),
				 vector_sum(END_FERTILE_AGE, fertility->asfr));
}
