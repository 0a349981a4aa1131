/* Splitting a parent population: each area's sexes and ages, by raking. */
#include "postgres.h"

#include "miscadmin.h"

#include "demography/rake.h"
#include "functions/split.h"

#define MAX_RAKE_ROUNDS 10000

/* The area's latest census with ages up to a year, else its first after, else its latest. */
static const Population *
seed_census(const Siblings *siblings, int area, int year)
{
	const Population *best = NULL;

	for (int census = 0; census < siblings->n_censuses; census++)
	{
		const Population *candidate = census_of(siblings, area, census);
		const bool is_later = year != NO_YEAR && siblings->years[census] > year;

		if (best == NULL ||
			(is_later ? candidate->by_age && !best->by_age : candidate->by_age || !best->by_age))
			best = candidate;
	}
	return best;
}

static void
regroup_sexes(const Population *population, const AgeGrid *grid, bool keep_sexes, BySex *out)
{
	for (int sex = 0; sex < population_sexes(population); sex++)
		age_regroup(population->grid, population->count[sex], grid, out->of[sex]);
	if (population->by_sex && !keep_sexes)
		vector_add_scaled(grid->n, 1.0, out->of[SEX_FEMALE], out->of[SEX_MALE]);
}

/* The area's own counts, spread within each of their groups as the parent's are. */
static void
seed_area(const Population *own, const Population *parent, double *seed)
{
	const AgeGrid common = age_grid_common(own->grid, parent->grid);
	const bool by_sex = own->by_sex && parent->by_sex;
	BySex own_counts;
	BySex parent_counts;

	regroup_sexes(own, &common, by_sex, &own_counts);
	regroup_sexes(parent, &common, by_sex, &parent_counts);
	for (int sex = 0; sex < population_sexes(parent); sex++)
		for (int i = 0, group = 0; i < parent->grid->n; i++)
		{
			double whole;

			if (group + 1 < common.n && parent->grid->start[i] == common.start[group + 1])
				group++;
			whole = parent_counts.of[by_sex ? sex : 0][group];
			*seed++ = whole > 0.0
				? parent->count[sex][i] / whole * own_counts.of[by_sex ? sex : 0][group]
				: 0.0;
		}
}

/* A rake of the cells of one sex, or of all. */
typedef struct Block
{
	Call *call;
	const Siblings *siblings;
	const Population *parent;
	int first_sex;
	Raking raking;
	double *seed;
} Block;

static Place
at_area(const Block *block, int area)
{
	Place place = at_population(census_of(block->siblings, area, 0));

	place.key.scenario = block->parent->key.scenario;
	place.key.year = block->parent->key.year;
	return place;
}

/* Raking cannot put anyone into a row or column whose seed is empty. */
static void
fill_empty_seeds(const Block *block)
{
	const Raking *raking = &block->raking;
	const int n = raking->n_columns;
	const int n_ages = block->parent->grid->n;

	vector_fill(n, 0.0, raking->column_sums);
	for (int area = 0; area < raking->n_rows; area++)
	{
		double *seed = block->seed + (size_t) area * n;

		if (raking->row_targets[area] > 0.0 && vector_sum(n, seed) == 0.0)
		{
			vector_copy(n, raking->column_targets, seed);
			report_repair(block->call, NOTICE, at_area(block, area),
						  "an area with nobody in its census took the ages of its parent");
		}
		vector_add_scaled(n, raking->row_targets[area], seed, raking->column_sums);
	}

	for (int column = 0; column < n; column++)
	{
		Place place = at_population(block->parent);

		if (raking->column_sums[column] > 0.0 || raking->column_targets[column] == 0.0)
			continue;
		for (int area = 0; area < raking->n_rows; area++)
		{
			double *seed = block->seed + (size_t) area * n;

			seed[column] = vector_sum(n, seed) * raking->column_targets[column] /
				vector_sum(n, raking->column_targets);
		}
		place.key.sex = block->parent->by_sex ? block->first_sex + column / n_ages : SEX_BOTH;
		place.grid = block->parent->grid;
		place.group = column % n_ages;
		report_repair(block->call, NOTICE, place,
					  "people of an age that no area's census has were shared by the areas' sizes");
	}
}

static void
fit_block(Block *block)
{
	Raking *raking = &block->raking;
	double gap = INFINITY;

	fill_empty_seeds(block);
	rake_begin(raking);
	for (int round = 0; round < MAX_RAKE_ROUNDS && gap > RAKE_TOLERANCE; round++)
	{
		CHECK_FOR_INTERRUPTS();
		gap = rake_round(raking);
	}
	if (gap > RAKE_TOLERANCE)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("cannot give the areas both their totals and the parent's ages"),
				errplace(at_area(block, raking->worst_row)),
				errhint("Empty cells in the areas' census put the totals out of reach. Use wider "
						"age groups, or totals alone."));
}

double *
split_cells(Call *call, const Siblings *siblings, const Population *parent, double *const *shares)
{
	const int n_areas = siblings->n_areas;
	const int n_ages = parent->grid->n;
	const int n_cells = population_sexes(parent) * n_ages;
	const int n_blocks = shares[SEX_FEMALE] ? N_SEXES : 1;
	const int n = n_cells / n_blocks;
	double *cells = palloc_extended((size_t) n_areas * n_cells * sizeof(double), MCXT_ALLOC_HUGE);
	double *seed = palloc_extended((size_t) n_areas * n * sizeof(double), MCXT_ALLOC_HUGE);
	double *row_targets = palloc(n_areas * sizeof(double));
	double *row_factors = palloc(n_areas * sizeof(double));
	double targets[N_SEXES * AGE_SLOTS];
	double column_factors[N_SEXES * AGE_SLOTS];
	double column_sums[N_SEXES * AGE_SLOTS];

	for (int sex = 0; sex < population_sexes(parent); sex++)
		vector_copy(n_ages, parent->count[sex], targets + (size_t) sex * n_ages);
	for (int area = 0; area < n_areas; area++)
	{
		const Population *own = seed_census(siblings, area, parent->key.year);

		CHECK_FOR_INTERRUPTS();
		if (parent->by_age && !own->by_age)
			report_default(call, "Areas whose census has no ages take those of their parent.");
		seed_area(own, parent, cells + (size_t) area * n_cells);
	}

	for (int sex = 0; sex < n_blocks; sex++)
	{
		const size_t offset = (size_t) sex * n;
		Block block = {call,
					   siblings,
					   parent,
					   sex,
					   {n_areas, n, seed, row_targets, targets + offset, row_factors,
						column_factors, column_sums},
					   seed};

		vector_scale(n_areas, vector_sum(n, targets + offset), shares[sex], row_targets);
		for (int area = 0; area < n_areas; area++)
			vector_copy(n, cells + (size_t) area * n_cells + offset, seed + (size_t) area * n);
		fit_block(&block);
		for (int area = 0; area < n_areas; area++)
			rake_fitted_row(&block.raking, area, cells + (size_t) area * n_cells + offset);
	}
	return cells;
}
