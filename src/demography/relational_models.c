/* The log-quadratic model of Wilmoth and others (2012), and Brass's relational logit. */
#include "demography/relational_models.h"

#include "demography/model_coefficients.h"

/* The abridged table to 110+ of one sex.  A k above 0 raises the rates of adults. */
void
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
