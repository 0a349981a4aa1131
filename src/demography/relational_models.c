/* The log-quadratic model of Wilmoth and others (2012), and Brass's relational logit. */
#include "demography/relational_models.h"

#include "demography/model_coefficients.h"
#include "demography/model_life_table.h"
#include "demography/roots.h"

/* The abridged table to 110+ of one sex.  A k above 0 raises the rates of adults. */
static void
log_quadratic_table(const SeparationRules *rules, double u5mr, double k, LifeTable *table)
{
	const AgeGrid grid = age_grid_abridged(110);
	const double h = log(u5mr);
	double q0;

	life_table_begin(table, &grid);
	for (int i = 0; i < grid.n; i++)
	{
		const LogQuadraticRow *row = &log_quadratic_rows[rules->sex][i];

		table->mx[i] = exp(row->a + row->b * h + row->c * h * h + row->v * k);
	}

	/* Ages 1-4 take what the infants leave of U5MR. */
	q0 = probability_from_rate(1.0, table->mx[0], infant_ax_from_rate(rules, table->mx[0]));
	table->ax[1] = separation_factor(rules, &grid, table->mx, q0, 1);
	table->mx[1] = rate_from_probability(4.0, (u5mr - q0) / (1.0 - q0), table->ax[1]);
	life_table_from_rates(table, rules);
}

/*
 * The table whose logits are alpha + beta times those of a standard, which starts
 * at birth and has some deaths in its first group.
 */
void
brass_logit_table(const LifeTable *standard, const SeparationRules *rules, double alpha,
				  double beta, LifeTable *table)
{
	const int open = standard->grid.n - 1;
	const double *standard_lx = standard->survivors.lx;
	double lx = 1.0;

	life_table_begin(table, &standard->grid);
	for (int i = 0; i < open; i++)
	{
		const double next = expit(-2.0 * (alpha + beta * brass_logit(standard_lx[i + 1])));

		/* At ages that hardly anyone reaches, the quotient could round to 1. */
		table->qx[i] = fmin(1.0 - next / lx, 1.0 - 1e-12);
		lx = next;
	}

	/* The derivative of the relation gives the ratio of the two forces of mortality. */
	table->mx[open] = standard->mx[open] * beta * (1.0 - lx) / (1.0 - standard_lx[open]);
	life_table_from_probabilities(table, rules);
}

typedef struct Fit
{
	const RelationalModel *model;
	const RelationalTargets *targets;
	double shape;
	LifeTable abridged; /* of both sexes, if the model is */
	LifeTable *table;
} Fit;

static bool
make_table(Fit *fit, double u5mr)
{
	const LifeTable *standard = fit->model->standard;
	SeparationRules rules = fit->model->rules;
	LifeTable girls;

	if (standard)
		brass_logit_table(standard, &rules,
						  brass_logit(1.0 - u5mr) -
							  fit->shape * brass_logit(standard->survivors.lx[2]),
						  fit->shape, &fit->abridged);
	else if (rules.sex != SEX_BOTH)
		log_quadratic_table(&rules, u5mr, fit->shape, &fit->abridged);
	else
	{
		rules.sex = SEX_MALE;
		log_quadratic_table(&rules, u5mr, fit->shape, &fit->abridged);
		rules.sex = SEX_FEMALE;
		log_quadratic_table(&rules, u5mr, fit->shape, &girls);
		model_table_add_girls(&fit->abridged, &girls);
	}
	return model_table_on_grid(&fit->abridged, &fit->model->rules, &fit->model->grid, fit->table);
}

static double
index_gap(const Fit *fit, MortalityIndex index, double target)
{
	return log(mortality_index(&fit->table->grid, &fit->table->survivors, index) / target);
}

static double
gap_at_log_u5mr(double log_u5mr, void *context)
{
	Fit *fit = context;

	return make_table(fit, exp(log_u5mr)) ? index_gap(fit, fit->targets->index, fit->targets->level)
										  : NAN;
}

static bool
meet_level(Fit *fit)
{
	const RootSearch search = {gap_at_log_u5mr, fit, log(RELATIONAL_LOWEST_U5MR),
							   log(RELATIONAL_HIGHEST_U5MR), 1e-11};
	const double level = fit->targets->level;
	double log_u5mr;

	if (fit->targets->index == INDEX_E0)
		return root_near(&search, log(0.08), -0.13, &log_u5mr);
	return root_near(&search, log(level), 1.0, &log_u5mr);
}

static double
gap_at_shape(double shape, void *context)
{
	Fit *fit = context;
	const AgeGrid *grid = &fit->abridged.grid;
	const double *lx = fit->abridged.survivors.lx;

	fit->shape = shape;
	if (!meet_level(fit))
		return NAN;
	if (is_absent(fit->targets->adult))
		return index_gap(fit, INDEX_E0, fit->targets->e0);
	return log((1.0 - lx[age_bound_index(grid, 60)] / lx[age_bound_index(grid, 15)]) /
			   fit->targets->adult);
}

/*
 * The model's table that meets the targets; false if there is none.  With a
 * second target, the shape is only where the search starts.
 */
bool
relational_table(const RelationalModel *model, const RelationalTargets *targets, double shape,
				 LifeTable *table)
{
	Fit fit = {.model = model, .targets = targets, .shape = shape, .table = table};
	const RootSearch search = {gap_at_shape, &fit, model->standard ? LOWEST_BETA : -LARGEST_K,
							   model->standard ? HIGHEST_BETA : LARGEST_K, 1e-9};

	/* Roughly how the logarithms of the two targets move with k; with beta, five times as fast. */
	const double slope = (is_absent(targets->adult) ? -0.03 : 0.2) * (model->standard ? 5.0 : 1.0);

	if (is_absent(targets->e0) && is_absent(targets->adult))
		return meet_level(&fit);
	return root_near(&search, shape, slope, &shape);
}
