/* One scenario and area's net migrants: its age pattern, moved to its level. */
#include "postgres.h"

#include "functions/area_rates.h"
#include "source/migration.h"

static void *
make_migration_figures(const Series *series, void *context)
{
	const Projection *projection = context;
	MigrationFigures *figures = palloc(sizeof(MigrationFigures));

	migration_of(projection->call, series, &projection->grid, figures);
	return figures;
}

void
area_migration_prepare(Projection *projection)
{
	migration_schedule(projection->options.migration_pattern, &projection->grid,
					   &projection->migration_schedule);
	projection->migration_figures =
		derived_begin(projection->call, projection->migration, make_migration_figures, projection);
}

/* A sex without rows would take half of a total, or nothing, in silence. */
static void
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

/* Check a sex's migration source, and say whether it gives ages in every year. */
static bool
check_migration(AreaRates *area, Sex sex, int n_areas)
{
	DerivedTimeline *migration = &area->migration[sex];
	bool has_ages = migration->timeline.n > 0;

	for (int knot = 0; knot < migration->timeline.n; knot++)
	{
		const Series *series = migration->timeline.knots[knot];
		const MigrationFigures *figures = derived_at(migration, knot);

		has_ages &= series->grid != NULL;
		if (figures->are_rates)
			continue;
		refuse_repeated_count(series,
							  fabs(figures->ageless) +
								  vector_dot(AGE_SLOTS, figures->by_age, figures->by_age),
							  n_areas);
		if (series->grid && series->key.sex == SEX_BOTH)
			report_default(area->projection->call, "Half the migrants of each age are male.");
	}
	return has_ages;
}

static bool
assumes_migrants(const Assumed *assumed)
{
	for (Sex sex = SEX_MALE; sex <= SEX_BOTH; sex++)
		for (int form = 0; form < 2; form++)
		{
			const LevelPath *path =
				form == 0 ? &assumed->migration_count[sex] : &assumed->migration_rate[sex];

			if (vector_dot(path->timeline.n, path->values, path->values) > 0.0)
				return true;
		}
	return false;
}

void
area_migration_begin(AreaRates *area, int n_areas)
{
	const Projection *projection = area->projection;
	const Scopes scopes = scopes_of(projection->migration, &area->key);
	bool has_ages = true;
	Levels levels;

	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
	{
		const Wanted wanted = wanted_for_sex("migration", sex, migration_forms);

		area->migration[sex] = derived_timeline(projection->migration_figures,
												timeline_of(projection->call, &scopes, &wanted));
		has_ages &= check_migration(area, sex, n_areas);
	}
	require_both_sexes(&area->migration[SEX_MALE].timeline, &area->migration[SEX_FEMALE].timeline);

	assumed_in_year(&area->assumed, projection->base_year, &levels);
	if (area->migration[SEX_MALE].timeline.n == 0 && !levels.migration.given)
		report_default(projection->call, "There is no migration where none is given.");
	else if (!has_ages &&
			 (area->migration[SEX_MALE].timeline.n > 0 || assumes_migrants(&area->assumed)))
		report_default(projection->call,
					   "Migrants by age follow the \"%s\" schedule (option migration_pattern).",
					   migration_model_names[projection->options.migration_pattern]);
}

/* Add a share of one knot's figures to a sex's part of a pattern. */
static void
add_migration_knot(AreaRates *area, Sex sex, int knot, double share, const BySex *population,
				   MigrationPattern *pattern)
{
	const int n = area->projection->grid.n;
	const MigrationFigures *figures = derived_at(&area->migration[sex], knot);
	const Sex given_sex = area->migration[sex].timeline.knots[knot]->key.sex;

	/* Rows without a sex are met once for each. */
	const double part = given_sex == SEX_BOTH ? share / 2.0 : share;
	const int open = figures->open_from;
	const double present = vector_sum(n - open, population->of[sex] + open);

	if (figures->are_rates)
	{
		pattern->ageless.rate[given_sex] += part * figures->ageless;
		vector_add_scaled(n, share, figures->by_age, pattern->rate.of[sex]);
		return;
	}
	pattern->ageless.count[given_sex] += part * figures->ageless;
	vector_add_scaled(present > 0.0 ? open : n, part, figures->by_age, pattern->count.of[sex]);

	/* The migrants of the source's open group take the ages of the people in it. */
	if (present > 0.0)
		vector_add_scaled(n - open, part * figures->by_age[open] / present,
						  population->of[sex] + open, pattern->count.of[sex] + open);
}

static void
add_migration_year(AreaRates *area, int year, double share, const BySex *population,
				   MigrationPattern *pattern)
{
	for (Sex sex = SEX_MALE; share > 0.0 && sex < N_SEXES; sex++)
	{
		const Between between = timeline_locate(&area->migration[sex].timeline, year);

		add_migration_knot(area, sex, between.knot, share * (1.0 - between.weight), population,
						   pattern);
		if (between.weight > 0.0)
			add_migration_knot(area, sex, between.knot + 1, share * between.weight, population,
							   pattern);
	}
}

void
area_migrants(AreaRates *area, const YearRates *from, const YearRates *to, double weight,
			  const BySex *population, BySex *migrants)
{
	const bool has_pattern = area->migration[SEX_MALE].timeline.n > 0;
	MigrationLevel level = from->levels.migration;
	MigrationPattern pattern;

	migration_totals_blend(&from->levels.migration.totals, &to->levels.migration.totals, weight,
						   &level.totals);
	if (has_pattern)
	{
		memset(&pattern, 0, sizeof(pattern));
		add_migration_year(area, from->year, 1.0 - weight, population, &pattern);
		add_migration_year(area, to->year, weight, population, &pattern);
	}
	migration_by_age(&area->projection->migration_schedule, has_pattern ? &pattern : NULL, &level,
					 population, migrants);
}
