/* Sources of migration, in any of their forms, on a projection's ages. */
#include "postgres.h"

#include "demography/split_ages.h"
#include "source/migration.h"

enum
{
	NET,
	RATE,
	IMMIGRATION,
	EMIGRATION
};

static const Measure measures[] = {
	[NET] = {"net_migration", "net_migrants", -MAX_COUNT, MAX_COUNT, NULL, true},
	[RATE] = {"net_migration_rate", NULL, -1000.0, 1000.0, "It is per 1,000 people a year."},
	[IMMIGRATION] = {"immigration", "immigrants", 0.0, MAX_COUNT, NULL, true},
	[EMIGRATION] = {"emigration", "emigrants", 0.0, MAX_COUNT, NULL, true},
};

const SourceSpec migration_spec = {.measures = measures,
								   .n_measures = lengthof(measures),
								   .ages = AGES_OPTIONAL,
								   .last_age = LAST_AGE_EITHER};

const MeasureSet migration_forms =
	MEASURE(NET) | MEASURE(RATE) | MEASURE(IMMIGRATION) | MEASURE(EMIGRATION);

/* A rate can stand for every area; a count would be multiplied by their number. */
void
refuse_repeated_count(const Series *series, double count, int n_areas)
{
	if (series->key.area == NULL && n_areas > 1 && count != 0.0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("a count of migrants names no area, and there are %d areas", n_areas),
				errplace(at_series(series)),
				errhint("Give each area its own count, or use net_migration_rate."));
}

/* A sex without rows would take half of a total, or nothing, in silence. */
void
require_both_sexes(const Timeline *male, const Timeline *female)
{
	const Timeline *longer = male->n > female->n ? male : female;

	for (int i = 0; i < longer->n; i++)
		if (i == Min(male->n, female->n) ||
			(male->knots[i]->key.sex == SEX_BOTH) != (female->knots[i]->key.sex == SEX_BOTH))
			ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
					errmsg("migration is given for one sex but not for the other"),
					errplace(at_series(longer->knots[i])),
					errhint("Give both sexes for the same years; give zeros if meant."));
}

/* The first form that the series gives; true for rates. */
static bool
read_form(const Series *series, double *values)
{
	const int n = series->n;

	if (series_gives(series, NET))
		vector_copy(n, series_require(series, NET, n), values);
	else if (series_gives(series, RATE))
	{
		vector_scale(n, 1e-3, series_require(series, RATE, n), values);
		return true;
	}
	else
	{
		vector_copy(n, series_require(series, IMMIGRATION, n), values);
		vector_add_scaled(n, -1.0, series_require(series, EMIGRATION, n), values);
	}
	return false;
}

/* The spline takes no negative counts, so arrivals and departures are split apart. */
static void
split_net_counts(const AgeGrid *grid, const double *counts, double *single)
{
	const int n_single = age_grid_single(grid).n;

	vector_fill(n_single, 0.0, single);
	for (int sign = -1; sign <= 1; sign += 2)
	{
		double part[AGE_SLOTS];
		double split[AGE_SLOTS];

		for (int i = 0; i < grid->n; i++)
			part[i] = fmax(sign * counts[i], 0.0);
		split_monotone(grid, part, split);
		vector_add_scaled(n_single, sign, split, single);
	}
}

static void
place_counts(Call *call, const AgeGrid *own, const double *counts, const AgeGrid *grid,
			 MigrationFigures *figures)
{
	AgeGrid fine = *own;
	double single[AGE_SLOTS];
	bool straddles = false;

	for (int i = 0; i < age_closed_groups(own); i++)
		straddles |= age_group_of(grid, own->start[i]) != age_group_of(grid, own->start[i + 1] - 1);
	if (straddles)
	{
		report_default(call, "Migrants are split to single ages by a monotone spline.");
		split_net_counts(own, counts, single);
		fine = age_grid_single(own);
		counts = single;
	}
	for (int i = 0; i < fine.n; i++)
		figures->by_age[age_group_of(grid, fine.start[i])] += counts[i];
	if (own->open)
		figures->open_from = age_group_of(grid, age_closed_end(own));
}

/* A group takes the mean rate of its ages; the open one, that of its first. */
static void
place_rates(const AgeGrid *own, const double *rates, const AgeGrid *grid, double *out)
{
	for (int i = 0; i < grid->n; i++)
	{
		const int width = i < grid->n - 1 ? age_width(grid, i) : 1;

		for (int age = grid->start[i]; age < grid->start[i] + width; age++)
			if (age_group_of(own, age) >= 0)
				out[i] += rates[age_group_of(own, age)] / width;
	}
}

/* The series' values, as persons or per person a year, on the projection's grid. */
void
migration_on_grid(Call *call, const Series *series, const double *values, bool are_rates,
				  const AgeGrid *grid, MigrationFigures *figures)
{
	*figures = (MigrationFigures){.are_rates = are_rates, .open_from = grid->n - 1};
	if (series->grid == NULL)
	{
		figures->ageless = values[0];
		return;
	}

	if (series->grid->start[0] > 0 || !series->grid->open)
		report_default(call, "Nobody migrates at ages outside those given.");
	if (are_rates)
		place_rates(series->grid, values, grid, figures->by_age);
	else
		place_counts(call, series->grid, values, grid, figures);
}

void
migration_of(Call *call, const Series *series, const AgeGrid *grid, MigrationFigures *figures)
{
	double values[AGE_SLOTS];
	const bool are_rates = read_form(series, values);

	if (series_gives(series, NET) && series_gives(series, RATE))
		report_repair(call, WARNING, at_series(series),
					  "net_migration_rate was not used, since net_migration is given too");
	migration_on_grid(call, series, values, are_rates, grid, figures);
}

/* Add a share of the figures of given_sex's rows to one sex's part of a pattern. */
void
migration_add_figures(const MigrationFigures *figures, Sex given_sex, Sex sex, double share,
					  int n_ages, const BySex *population, MigrationPattern *pattern)
{
	/* Rows without a sex are met once for each. */
	const double part = given_sex == SEX_BOTH ? share / 2.0 : share;
	const int open = figures->open_from;
	const double present = vector_sum(n_ages - open, population->of[sex] + open);

	if (figures->are_rates)
	{
		pattern->ageless.rate[given_sex] += part * figures->ageless;
		vector_add_scaled(n_ages, share, figures->by_age, pattern->rate.of[sex]);
		return;
	}
	pattern->ageless.count[given_sex] += part * figures->ageless;
	vector_add_scaled(present > 0.0 ? open : n_ages, part, figures->by_age, pattern->count.of[sex]);

	/* The migrants of the source's open group take the ages of the people in it. */
	if (present > 0.0)
		vector_add_scaled(n_ages - open, part * figures->by_age[open] / present,
						  population->of[sex] + open, pattern->count.of[sex] + open);
}
