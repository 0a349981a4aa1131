/*
 * Life tables on other ages than they came with.
 *
 * The curve for old ages is that of Thatcher, Kannisto and Vaupel (1998).
 */
#include "demography/life_table_ages.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_interp.h>

#include "demography/roots.h"

/* The fit takes the last 3 closed groups, or the last 20 single ages. */
int
kannisto_usual_first_group(const AgeGrid *grid)
{
	const int open = grid->n - 1;
	const int wanted = open > 0 && age_width(grid, open - 1) == 1 ? 20 : 3;

	return open > wanted ? open - wanted : 0;
}

/* Fit the closed groups from first_group on; false unless they rise within (0, 1). */
bool
kannisto_fit(const LifeTable *table, int first_group, Kannisto *curve)
{
	const int n = table->grid.n - 1 - first_group;
	double ages[AGE_SLOTS];
	double logits[AGE_SLOTS];
	double unused[4];

	if (n < 2)
		return false;
	for (int i = 0; i < n; i++)
	{
		double mx = table->mx[first_group + i];

		if (!(mx > 0.0 && mx < 1.0))
			return false;
		ages[i] = table->grid.start[first_group + i];
		logits[i] = logit(mx);
	}
	return gsl_fit_linear(ages, 1, logits, 1, (size_t) n, &curve->intercept, &curve->slope,
						  &unused[0], &unused[1], &unused[2], &unused[3]) == GSL_SUCCESS &&
		curve->slope > 0.0;
}

/* The table's closed groups, then more as wide as its last, up to OLDEST_AGE. */
static void
begin_extension(const LifeTable *table, LifeTable *extended)
{
	const int open = table->grid.n - 1;
	const int width = open > 0 ? age_width(&table->grid, open - 1) : 5;
	AgeGrid grid = table->grid;

	while (grid.start[grid.n - 1] < OLDEST_AGE)
	{
		int next = grid.start[grid.n - 1] + width;

		grid.start[grid.n++] = next < OLDEST_AGE ? next : OLDEST_AGE;
	}
	life_table_begin(extended, &grid);
	vector_copy(open, table->mx, extended->mx);
	vector_copy(open, table->ax, extended->ax);
}

/* Replace the open group, whatever its rate, by the curve's rates to OLDEST_AGE. */
void
life_table_extend(const LifeTable *table, const Kannisto *curve, const SeparationRules *rules,
				  LifeTable *extended)
{
	begin_extension(table, extended);
	for (int i = table->grid.n - 1; i < extended->grid.n; i++)
		extended->mx[i] = expit(curve->intercept + curve->slope * extended->grid.start[i]);
	life_table_from_rates(extended, rules);
}

typedef struct Extension
{
	const LifeTable *table;
	SeparationRules rules;
	Kannisto curve;
	LifeTable *extended;
} Extension;

static double
open_expectancy_gap(double shift, void *context)
{
	const Extension *extension = context;
	const Kannisto curve = {extension->curve.intercept + shift, extension->curve.slope};
	const int open = extension->table->grid.n - 1;
	double ex[AGE_SLOTS];

	life_table_extend(extension->table, &curve, &extension->rules, extension->extended);
	life_table_expectancies(extension->extended, ex);
	return log(ex[open] / extension->table->ax[open]);
}

/*
 * Extend a table that is already closed, keeping its life expectancies: the
 * curve gives the slope, and the open group the level.  Where no curve fits,
 * the open group's rate holds at every age, and the result is false.
 */
bool
life_table_extend_closed(const LifeTable *table, const SeparationRules *rules, LifeTable *extended)
{
	const int open = table->grid.n - 1;
	Extension extension = {.table = table, .rules = *rules, .extended = extended};
	const RootSearch search = {open_expectancy_gap, &extension, -10.0, 10.0, 1e-12};
	double shift;

	/* The other rules jump, which a search cannot bear. */
	extension.rules.ax = AX_UN;
	if (kannisto_fit(table, kannisto_usual_first_group(&table->grid), &extension.curve) &&
		root_near(&search, 0.0, -0.6, &shift))
		return true;

	begin_extension(table, extended);
	vector_fill(extended->grid.n - open, table->mx[open], extended->mx + open);
	for (int i = open; i < extended->grid.n - 1; i++)
		extended->ax[i] = constant_hazard_ax(age_width(&extended->grid, i), table->mx[open]);
	life_table_from_rates_and_ax(extended);
	return false;
}

/* Cumulative hazard since a table's first age, at the bounds of its groups. */
typedef struct HazardKnots
{
	int n;
	int age[AGE_SLOTS];
	double hazard[AGE_SLOTS];
} HazardKnots;

static void
find_hazard_knots(const LifeTable *table, HazardKnots *knots)
{
	const AgeGrid *grid = &table->grid;
	double hazard = 0.0;

	knots->n = 0;
	for (int i = 0; i < grid->n; i++)
	{
		knots->age[knots->n] = grid->start[i];
		knots->hazard[knots->n++] = hazard;
		if (i == grid->n - 1)
			break;
		if (grid->start[i] == 0 && grid->start[1] > 1)
		{
			knots->age[knots->n] = 1;
			knots->hazard[knots->n++] = -log1p(-UNSPLIT_INFANT_SHARE * table->qx[0]);
		}
		hazard -= log1p(-table->qx[i]);
	}
}

/*
 * The cumulative hazard at every whole age from the first knot to the last.
 * Its logarithm is nearly straight in that of age, and Steffen's cubic keeps it
 * from falling.  Until the first death it has no logarithm, and goes straight.
 */
static bool
interpolate_hazard(const HazardKnots *knots, double *hazard)
{
	double x[AGE_SLOTS];
	double y[AGE_SLOTS];
	gsl_interp_accel position = {0};
	gsl_interp *spline;
	size_t n = 0;
	int first = 0;
	bool ready;

	for (int i = 0; i < knots->n; i++)
	{
		hazard[knots->age[i]] = knots->hazard[i];
		for (int age = i > 0 ? knots->age[i - 1] + 1 : knots->age[0]; age < knots->age[i]; age++)
			hazard[age] =
				blend(knots->hazard[i - 1], knots->hazard[i],
					  (double) (age - knots->age[i - 1]) / (knots->age[i] - knots->age[i - 1]));
		if (knots->hazard[i] == 0.0)
			first = i + 1;
		else
		{
			x[n] = log(knots->age[i]);
			y[n++] = log(knots->hazard[i]);
		}
	}
	if (n < gsl_interp_type_min_size(gsl_interp_steffen))
		return true;

	spline = gsl_interp_alloc(gsl_interp_steffen, n);
	if (spline == NULL)
		return false;
	ready = gsl_interp_init(spline, x, y, n) == GSL_SUCCESS;
	for (int i = first + 1; ready && i < knots->n; i++)
		for (int age = knots->age[i - 1] + 1; age < knots->age[i]; age++)
			hazard[age] = clamp(exp(gsl_interp_eval(spline, x, y, log(age), &position)),
								hazard[age - 1], knots->hazard[i]);
	gsl_interp_free(spline);
	return ready;
}

/*
 * The table in single years, with the same survivors at the bounds of its
 * groups.  Extend it first, so that the curve does not end in mid-life.
 * False only if GSL is out of memory.
 */
bool
life_table_single_ages(const LifeTable *table, const SeparationRules *rules, LifeTable *single)
{
	const AgeGrid grid = age_grid_single(&table->grid);
	HazardKnots knots;
	double hazard[AGE_SLOTS] = {0};

	find_hazard_knots(table, &knots);
	if (!interpolate_hazard(&knots, hazard))
		return false;

	life_table_begin(single, &grid);
	for (int i = 0; i < grid.n - 1; i++)
		single->qx[i] = -expm1(hazard[grid.start[i]] - hazard[grid.start[i + 1]]) + 0.0;
	for (int i = 0; i < table->grid.n - 1; i++)
		if (age_width(&table->grid, i) == 1)
			single->ax[table->grid.start[i] - grid.start[0]] = table->ax[i];
	single->mx[grid.n - 1] = table->mx[table->grid.n - 1];
	life_table_from_probabilities(single, rules);
	return true;
}
