/* Sources that count people. */
#include "postgres.h"

#include "source/population.h"

static const Measure people[] = {
	{"population", "pop count persons people value total", 0.0, MAX_COUNT, NULL, true},
};

#define COUNTS_PEOPLE .measures = people, .n_measures = 1, .required = MEASURE(POPULATION_COUNT)

const SourceSpec population_spec = {COUNTS_PEOPLE, .ages = AGES_OPTIONAL};
const SourceSpec population_by_age_spec = {COUNTS_PEOPLE, .ages = AGES_REQUIRED,
										   .watches_for_wholes = true};
const SourceSpec population_with_parent_spec = {
	COUNTS_PEOPLE, .ages = AGES_OPTIONAL, .watches_for_wholes = true, .category_column = "parent"};

static const AgeGrid all_ages = {.n = 1, .open = true};

static const AgeGrid *
grid_from_birth(const Series *series)
{
	if (series->grid && series->grid->start[0] != 0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("there are no rows for ages under %d", series->grid->start[0]),
				errplace(at_series(series)),
				errhint("A population needs every age from 0. If there are no such people, set "
						"option missing to zero."));
	return series->grid ? series->grid : &all_ages;
}

/* For methods that take one sex at a time, and so do not ask for the other. */
const double *
counts_from_birth(const Series *series)
{
	grid_from_birth(series);
	return series_values(series, POPULATION_COUNT);
}

/* Check that a group of depth BY_YEAR holds everyone, once. */
Population
population_of(Group year)
{
	const Series *first = year.series;
	Population population = {.key = first->key,
							 .source = first->source,
							 .grid = grid_from_birth(first),
							 .by_age = first->grid != NULL,
							 .by_sex = first->key.sex != SEX_BOTH,
							 .count = {series_values(first, POPULATION_COUNT)}};

	population.key.sex = SEX_BOTH;
	if (!population.by_sex)
		return population;

	if (year.n < N_SEXES || first[SEX_FEMALE].key.sex != SEX_FEMALE)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("there are no rows for %ss", sex_names[1 - first->key.sex]),
				errplace(at_population(&population)),
				errhint("The table may be half loaded. If there are no such people, set option "
						"missing to zero."));
	if (year.n > N_SEXES)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("rows without a sex stand beside those of males and females"),
				errplace(at_population(&population)),
				errhint("Leave them out if they are totals."));
	if (!age_grid_equal(population.grid, grid_from_birth(&first[SEX_FEMALE])))
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("males and females have different age groups"),
				errplace(at_population(&population)),
				errhint("Look for a missing row, or add both up to the same groups."));
	population.count[SEX_FEMALE] = series_values(&first[SEX_FEMALE], POPULATION_COUNT);
	return population;
}
