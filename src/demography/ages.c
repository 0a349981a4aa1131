/* Age grids: making, comparing and adding up. */
#include "demography/ages.h"

/* Groups of one width from first_age, and an open one from open_age. */
AgeGrid
age_grid_regular(int first_age, int width, int open_age)
{
	AgeGrid grid = {.open = true};

	for (int age = first_age; age < open_age; age += width)
		grid.start[grid.n++] = age;
	grid.start[grid.n++] = open_age;
	return grid;
}

/* 0, 1-4, 5-9, ... and an open group. */
AgeGrid
age_grid_abridged(int open_age)
{
	AgeGrid grid = {.n = 2, .open = true, .start = {0, 1}};

	for (int age = 5; age < open_age; age += 5)
		grid.start[grid.n++] = age;
	grid.start[grid.n++] = open_age;
	return grid;
}

/* The same span with every closed group in single years. */
AgeGrid
age_grid_single(const AgeGrid *grid)
{
	AgeGrid single = age_grid_regular(grid->start[0], 1, age_closed_end(grid));

	if (!grid->open)
	{
		single.open = false;
		single.n--;
	}
	return single;
}

/* The groups below open_age, which must be a bound, and an open one. */
AgeGrid
age_grid_cut(const AgeGrid *grid, int open_age)
{
	AgeGrid cut = *grid;

	cut.n = age_bound_index(grid, open_age) + 1;
	cut.open = true;
	return cut;
}

/* The finest grid into which two open grids with one first age both add up. */
AgeGrid
age_grid_common(const AgeGrid *a, const AgeGrid *b)
{
	AgeGrid common = {.open = true};

	for (int i = 0; i < a->n; i++)
		if (age_bound_index(b, a->start[i]) >= 0)
			common.start[common.n++] = a->start[i];
	return common;
}

bool
age_grid_equal(const AgeGrid *a, const AgeGrid *b)
{
	return a == b ||
		(a->n == b->n && a->open == b->open &&
		 memcmp(a->start, b->start, (size_t) (age_closed_groups(a) + 1) * sizeof(int)) == 0);
}

bool
age_grid_is_single(const AgeGrid *grid)
{
	return age_closed_end(grid) - grid->start[0] == age_closed_groups(grid);
}

/* Is each group of coarse made of whole groups of fine? */
bool
age_grid_refines(const AgeGrid *fine, const AgeGrid *coarse)
{
	const int last = age_closed_groups(fine);
	int bound = 0;

	for (int i = 0; i <= age_closed_groups(coarse); i++)
	{
		while (bound < last && fine->start[bound] < coarse->start[i])
			bound++;
		if (fine->start[bound] != coarse->start[i])
			return false;
	}
	return fine->open || !coarse->open;
}

/* The group that holds an age, or -1. */
int
age_group_of(const AgeGrid *grid, int age)
{
	int low = -1;
	int high = grid->n;

	if (!grid->open && age >= grid->start[grid->n])
		return -1;
	while (high - low > 1)
	{
		int middle = (low + high) / 2;

		if (grid->start[middle] <= age)
			low = middle;
		else
			high = middle;
	}
	return low;
}

/* The i for which start[i] is this age (n at a closed end), or -1. */
int
age_bound_index(const AgeGrid *grid, int age)
{
	int group;

	/* Single ages from birth need no search. */
	if (age >= 0 && age < grid->n && grid->start[age] == age)
		return age;
	group = age_group_of(grid, age);
	if (group >= 0)
		return grid->start[group] == age ? group : -1;
	return !grid->open && age == grid->start[grid->n] ? grid->n : -1;
}

/*
 * Add counts up into the groups of a grid that theirs refines.  Ages outside
 * the coarse grid are left out.
 */
void
age_regroup(const AgeGrid *fine, const double *counts, const AgeGrid *coarse, double *out)
{
	int i = 0;

	while (i < fine->n && fine->start[i] < coarse->start[0])
		i++;
	for (int group = 0; group < coarse->n; group++)
	{
		const bool takes_rest = group == age_closed_groups(coarse);
		double sum = 0.0;

		while (i < fine->n && (takes_rest || fine->start[i] < coarse->start[group + 1]))
			sum += counts[i++];
		out[group] = sum;
	}
}
