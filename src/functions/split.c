/* Splitting a parent population: which areas belong to it, and what share each holds. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "functions/split.h"

typedef struct Split
{
	Call *call;
	ShareRules rules;
	const char *urban_area;
	const Source *parent;
	const Source *areas;
	SplitSink sink;
	void *context;
} Split;

/* The siblings' shares of their own sum at each census. */
typedef struct CensusShares
{
	int n_sexes;			 /* 1 if taken on totals */
	double *of_sex[N_SEXES]; /* by area, then census */
	int urban;				 /* the area that a given growth difference favours */
} CensusShares;

static Group
rows_of_scenario(const Source *source, const char *scenario)
{
	const Key key = {.scenario = scenario};
	const Group rows = source_find(source, &key, BY_SCENARIO);

	return rows.n > 0 ? rows : source_find(source, &KEY_FOR_ALL, BY_SCENARIO);
}

/* With one parent, areas need not name it; nor need it have a name. */
static bool
is_child(const Key *area, const Key *parent, bool only_parent)
{
	return name_compare(area->category, parent->area) == 0 ||
		(only_parent && (area->category == NULL || parent->area == NULL));
}

static void
add_sibling(Siblings *siblings, Group area, const Series *first_sibling)
{
	Population *censuses = siblings->censuses + (size_t) siblings->n_areas * siblings->n_censuses;
	bool same_years = true;
	int n = 0;

	if (area.series->key.area == NULL)
		ereport(
			ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("some rows name no area"),
			errplace(at_series(area.series)),
			errhint("Name the column that tells the areas apart \"area\", and leave out totals."));
	for (Group year = {0}; same_years && group_next(area, BY_YEAR, &year); n++)
	{
		if (siblings->n_areas == 0)
			siblings->years[siblings->n_censuses++] = year.series->key.year;
		same_years = n < siblings->n_censuses && siblings->years[n] == year.series->key.year;
		if (same_years)
			censuses[n] = population_of(year);
	}
	if (!same_years || n != siblings->n_censuses || (n > 1 && siblings->years[0] == NO_YEAR))
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("areas \"%s\" and \"%s\" are not counted in the same years",
					   first_sibling->key.area, area.series->key.area),
				errplace(at_source(area.series->source)),
				errhint("A census may be half loaded. Give every area every census."));
	siblings->n_areas++;
}

static Siblings
find_siblings(const Split *split, const Key *parent)
{
	const Group rows = rows_of_scenario(split->areas, parent->scenario);
	const Group parents = source_find(split->parent, parent, BY_SCENARIO);
	const bool only_parent = source_find(split->parent, parent, BY_AREA).n == parents.n;
	Siblings siblings = {.years = palloc(rows.n * sizeof(int)),
						 .censuses = palloc_extended(rows.n * sizeof(Population), MCXT_ALLOC_HUGE)};
	const Series *first = NULL;

	for (Group area = {0}; group_next(rows, BY_CATEGORY, &area);)
	{
		const Key *key = &area.series->key;
		const Key named = {.scenario = parent->scenario, .area = key->category};

		if (is_child(key, parent, only_parent))
		{
			first = first ? first : area.series;
			if (name_compare(first->key.category, key->category) != 0)
				ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("more than one level of areas is not supported"),
						errplace(at_series(area.series)), errhint("Split one level in each call."));
			add_sibling(&siblings, area, first);
		}
		else if (source_find(split->parent, &named, BY_AREA).n == 0)
			ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
					errmsg("area \"%s\" has no parent in %s", key->area, split->parent->title),
					errplace(at_series(area.series)),
					errhint("Name each area's parent in a column \"parent\"."));
	}
	return siblings;
}

static double
people_in(const Population *population, Sex sex)
{
	double sum = 0.0;

	for (int each = 0; each < population_sexes(population); each++)
		if (sex == SEX_BOTH || (int) sex == each)
			sum += vector_sum(population->grid->n, population->count[each]);
	return sum;
}

static bool
census_has_sexes(const Siblings *siblings, int census)
{
	for (int area = 0; area < siblings->n_areas; area++)
		if (!census_of(siblings, area, census)->by_sex)
			return false;
	return true;
}

static void
shares_at_census(const Siblings *siblings, int census, Sex sex, double *shares)
{
	double sum = 0.0;

	for (int area = 0; area < siblings->n_areas; area++)
		sum += people_in(census_of(siblings, area, census), sex);
	if (sum == 0.0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("the areas have no people to take shares from"),
				errplace(at_population(census_of(siblings, 0, census))),
				errhint("Leave out a census that is empty."));
	for (int area = 0; area < siblings->n_areas; area++)
		shares[(size_t) area * siblings->n_censuses + census] =
			people_in(census_of(siblings, area, census), sex) / sum;
}

static int
find_urban(const Split *split, const Siblings *siblings)
{
	if (siblings->n_areas != 2)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("method \"urgd\" needs exactly two areas, not %d", siblings->n_areas),
				errplace(at_source(split->areas)),
				errhint("Use method \"damped\" for any number."));
	if (is_absent(split->rules.growth_difference))
		return 0;
	for (int area = 0; area < 2; area++)
		if (pg_strcasecmp(census_of(siblings, area, 0)->key.area, split->urban_area) == 0)
			return area;
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("neither area is named \"%s\"", split->urban_area),
			errplace(at_source(split->areas)),
			errhint("Say in option urban_area which one grows faster by growth_difference."));
}

static CensusShares
census_shares(const Split *split, const Siblings *siblings, bool parent_by_sex)
{
	const int last = siblings->n_censuses - 1;
	const bool by_sex = parent_by_sex && census_has_sexes(siblings, last) &&
		census_has_sexes(siblings, Max(last - 1, 0));
	const bool is_urgd = split->rules.method == SHARE_URGD;
	CensusShares shares = {.n_sexes = by_sex ? N_SEXES : 1};

	if (is_urgd)
		shares.urban = find_urban(split, siblings);
	if (last == 0 && split->rules.method != SHARE_CONSTANT &&
		(!is_urgd || is_absent(split->rules.growth_difference)))
		report_default(split->call, "With one census, each area keeps its share.");

	for (int sex = 0; sex < shares.n_sexes; sex++)
	{
		shares.of_sex[sex] =
			palloc((size_t) siblings->n_areas * siblings->n_censuses * sizeof(double));
		for (int census = 0; census <= last; census++)
			shares_at_census(siblings, census,
							 by_sex && census_has_sexes(siblings, census) ? (Sex) sex : SEX_BOTH,
							 shares.of_sex[sex]);
	}
	return shares;
}

/* The siblings' shares of one sex in a year, adding up to 1. */
static double *
shares_in_year(const Split *split, const Siblings *siblings, const CensusShares *history, int sex,
			   int year)
{
	double *shares = palloc(siblings->n_areas * sizeof(double));
	const int latest = siblings->years[siblings->n_censuses - 1];

	for (int area = 0; area < siblings->n_areas; area++)
	{
		const ShareHistory own = {siblings->n_censuses, siblings->years,
								  history->of_sex[sex] + (size_t) area * siblings->n_censuses};
		Place place = at_population(census_of(siblings, area, 0));
		ShareRules rules = split->rules;
		ShareOutcome outcome;

		place.key.year = year;
		if (area != history->urban)
			rules.growth_difference = -rules.growth_difference;
		outcome = share_in_year(&rules, &own, year == NO_YEAR || latest == NO_YEAR ? latest : year,
								&shares[area]);
		if (outcome == SHARE_FLOORED)
			report_repair(split->call, WARNING, place,
						  "a share that fell below zero was set to zero");
		else if (outcome == SHARE_HELD)
			report_repair(split->call, WARNING, place,
						  "a share was held, since it has no growth rate from an empty census");
	}
	vector_scale(siblings->n_areas, 1.0 / vector_sum(siblings->n_areas, shares), shares, shares);
	return shares;
}

static void
split_year(const Split *split, const Siblings *siblings, const Population *parent)
{
	const CensusShares history = census_shares(split, siblings, parent->by_sex);
	double *shares[N_SEXES] = {NULL};
	const double *cells;

	for (int sex = 0; sex < history.n_sexes; sex++)
		shares[sex] = shares_in_year(split, siblings, &history, sex, parent->key.year);
	cells = split_cells(split->call, siblings, parent, shares);

	for (int area = 0; area < siblings->n_areas; area++)
	{
		SplitArea result = {.population = *parent, .parent = parent, .level = 1};

		result.population.key.area = census_of(siblings, area, 0)->key.area;
		for (int sex = 0; sex < population_sexes(parent); sex++, cells += parent->grid->n)
			result.population.count[sex] = cells;
		split->sink(&result, split->context);
	}
}

static void
split_parent(Group rows, void *context)
{
	const Split *split = context;
	const Siblings siblings = find_siblings(split, &rows.series->key);
	const int last_year = rows.series[rows.n - 1].key.year;
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "popproj split year", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer;

	if (siblings.n_areas == 0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("a parent has no areas in %s", split->areas->title),
				errplace(at_series(rows.series)), errhint("Add its areas, or leave it out."));
	if (last_year != NO_YEAR && last_year < siblings.years[0])
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("the parent ends in %d, before the areas' first census in %d", last_year,
					   siblings.years[0]),
				errplace(at_source(split->parent)), errhint("Project the parent further."));

	outer = MemoryContextSwitchTo(memory);
	for (Group year = {0}; group_next(rows, BY_YEAR, &year);)
	{
		const Population parent = population_of(year);

		if (parent.key.year == NO_YEAR || parent.key.year >= siblings.years[0])
			split_year(split, &siblings, &parent);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(outer);
}

void
split_run(Call *call, const SplitArguments *arguments, SplitSink sink, void *context)
{
	Options *options = &call->options;
	Split split = {.call = call, .sink = sink, .context = context};

	if (arguments->shares || option_bool(options, "round", false))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("argument \"shares\" and option \"round\" are not supported"),
				errhint("Leave them out."));
	split.rules.method = arguments->method;
	split.rules.start_factor = option_number(options, "start_factor", 0.5, 0.0, 2.0);
	split.rules.horizon = option_number(options, "horizon", 30.0, 1.0, 1000.0);
	split.rules.growth_difference = option_number(options, "growth_difference", ABSENT, -0.5, 0.5);
	split.urban_area = option_text(options, "urban_area");
	if (split.urban_area == NULL)
		split.urban_area = "urban";

	split.parent = source_read(call, arguments->parent, &population_spec);
	split.areas = source_read(call, arguments->areas, &population_with_parent_spec);
	source_each(call, split.parent, BY_AREA, split_parent, &split);
}
