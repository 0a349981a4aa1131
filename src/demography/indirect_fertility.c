/*
 * Indirect estimates of fertility.
 *
 * The P/F coefficients and reverse survival are those of United Nations (1983),
 * Manual X, chapters II and VIII.  The rates from parities follow the idea of
 * Arriaga (1983); their limits at ages 40-49 are our own.
 */
#include "demography/indirect_fertility.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_poly.h>

const AgeGrid mother_ages = {.n = MOTHER_GROUPS, .start = {15, 20, 25, 30, 35, 40, 45, 50}};

/* The weights of a group's own rate, of its neighbour's, and of the TFR; by MotherAge. */
/* clang-format off */
static const double equivalent_weights[2][MOTHER_GROUPS][3] = {
	{	/* at census */
		{2.531, -0.188, 0.0024},
		{3.321, -0.754, 0.0161},
		{3.265, -0.627, 0.0145},
		{3.442, -0.563, 0.0029},
		{3.518, -0.763, 0.0006},
		{3.862, -2.481, -0.0001},
		{3.828, 0.016, -0.0002},
	},
	{	/* at birth */
		{2.147, -0.244, 0.0034},
		{2.838, -0.758, 0.0162},
		{2.76, -0.594, 0.0133},
		{2.949, -0.566, 0.0025},
		{3.029, -0.823, 0.0006},
		{3.419, -2.966, -0.0001},
		{3.535, -0.007, -0.0002},
	},
};

/* A constant, and the weights of the shares of a group and of the next. */
static const double shift_weights[MOTHER_GROUPS - 1][3] = {
	{0.031, 2.287, 0.114},
	{0.068, 0.999, -0.233},
	{0.094, 1.219, -0.977},
	{0.12, 1.139, -1.531},
	{0.162, 1.739, -3.592},
	{0.27, 3.454, -21.497},
};
/* clang-format on */

/* The mean parities of a cohort that lived by these rates: Brass's F. */
void
parity_equivalents(MotherAge classed, const double *asfr, double *equivalents)
{
	const double tfr = 5.0 * vector_sum(MOTHER_GROUPS, asfr);

	for (int i = 0; i < MOTHER_GROUPS; i++)
	{
		const double *weights = equivalent_weights[classed][i];
		const double neighbour = asfr[i < MOTHER_GROUPS - 1 ? i + 1 : i - 1];

		equivalents[i] = 5.0 * vector_sum(i, asfr) + weights[0] * asfr[i] + weights[1] * neighbour +
			weights[2] * tfr;
	}
}

/*
 * Mothers were half a year younger at last year's births than at the census, so
 * each group passes a part of its rate to the one below.  The TFR is kept.
 */
void
shift_to_age_at_birth(const double *asfr, double *shifted)
{
	const double tfr = 5.0 * vector_sum(MOTHER_GROUPS, asfr);

	vector_copy(MOTHER_GROUPS, asfr, shifted);
	for (int i = 0; tfr > 0.0 && i < MOTHER_GROUPS - 1; i++)
	{
		const double *weights = shift_weights[i];
		const double part = weights[0] + (weights[1] * asfr[i] + weights[2] * asfr[i + 1]) / tfr;

		/* The fit leaves this range where an unusual share of births is at 45-49. */
		const double moved = clamp(part, 0.0, 1.0) * asfr[i + 1];

		shifted[i] += moved;
		shifted[i + 1] -= moved;
	}
}

/* The parity curve has the powers 2 to 9 of the share of ages 15-49 that has passed. */
#define N_POWERS (MOTHER_GROUPS + 1)
#define FERTILE_YEARS (5 * MOTHER_GROUPS)

/* Parity at each exact age from 15 to 50, on a curve with these means and flat ends. */
static void
parity_at_exact_ages(const double *means, double *parity)
{
	double equations[N_POWERS][N_POWERS];
	double terms[2 + N_POWERS] = {0};
	size_t order[N_POWERS];
	gsl_permutation permutation = {N_POWERS, order};
	gsl_matrix_view matrix = gsl_matrix_view_array(&equations[0][0], N_POWERS, N_POWERS);
	gsl_vector_view solution = gsl_vector_view_array(terms + 2, N_POWERS);
	int sign;

	for (int power = 2; power < 2 + N_POWERS; power++)
	{
		for (int i = 0; i < MOTHER_GROUPS; i++)
			equations[i][power - 2] = MOTHER_GROUPS / (power + 1.0) *
				(pow((i + 1.0) / MOTHER_GROUPS, power + 1) -
				 pow((double) i / MOTHER_GROUPS, power + 1));
		equations[MOTHER_GROUPS][power - 2] = power;
	}
	vector_copy(MOTHER_GROUPS, means, terms + 2);

	/* The matrix is constant and regular.  Were these to fail, a NaN is refused as a result. */
	if (gsl_linalg_LU_decomp(&matrix.matrix, &permutation, &sign) != GSL_SUCCESS ||
		gsl_linalg_LU_svx(&matrix.matrix, &permutation, &solution.vector) != GSL_SUCCESS)
		terms[0] = NAN;
	for (int year = 0; year <= FERTILE_YEARS; year++)
		parity[year] = gsl_poly_eval(terms, 2 + N_POWERS, (double) year / FERTILE_YEARS);
}

/*
 * The rates at which cohorts add to their parities, in the year after these were
 * reported or in the year before.  For constant fertility the change is zero.
 */
void
arriaga_rates(const double *parity, const double *yearly_change, bool year_after, double *asfr)
{
	double curve[FERTILE_YEARS + 1];
	double change[FERTILE_YEARS + 1];

	parity_at_exact_ages(parity, curve);
	parity_at_exact_ages(yearly_change, change);
	for (int i = 0; i < MOTHER_GROUPS; i++)
	{
		const double births =
			curve[5 * i + 5] - curve[5 * i] + vector_sum(5, change + 5 * i + year_after);

		asfr[i] = births < 0.0 ? 0.0 : births / 5.0;
	}

	/* The polynomial swings at the oldest ages, where the rates must fall away. */
	asfr[5] = clamp(asfr[5], 0.0, asfr[4]);
	asfr[6] = clamp(asfr[6], 0.0, asfr[4] > 0.0 ? asfr[5] * asfr[5] / asfr[4] : 0.0);
}

/* The births a year of which these children, born in one period, are the survivors. */
double
births_of_period(const PeriodMortality *periods, int period, double children)
{
	double person_years = periods[period].children[0];

	for (int group = 1; group <= period; group++)
		person_years *=
			periods[period - group].children[group] / periods[period - group].children[group - 1];
	return children / person_years;
}

/* The women of mother_ages in the middle of a period, from those of the census from 15-19 on. */
void
mothers_of_period(const PeriodMortality *periods, int period, const double *women, double *mothers)
{
	double alive[MOTHER_GROUPS + MAX_BIRTH_PERIODS];
	int n = MOTHER_GROUPS + period + 1;

	vector_copy(n, women, alive);
	for (int back = 0; back <= period; back++)
	{
		const double *person_years = periods[back].women + 3;

		vector_copy(MOTHER_GROUPS, alive, mothers);
		n--;
		for (int i = 0; i < n; i++)
			alive[i] = alive[i + 1] * person_years[i] / person_years[i + 1];
	}
	vector_blend(MOTHER_GROUPS, mothers, alive, 0.5, mothers);
}
