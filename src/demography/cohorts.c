/*
 * Cohorts between two censuses, and their net migration as a residual (United
 * Nations 1970, Manual VI).  Where the interval is not a whole number of age
 * groups, the monotone spline finds each cohort in the first census.
 */
#include "demography/cohorts.h"

/* The years over which the open cohort's migrants are spread. */
#define OPEN_COHORT_WIDTH 5

/*
 * The cohorts are the second census's groups, less any that were already in the
 * first one's open group.  Both grids run from 0 to an open group.  False if the
 * open cohort would hold people born in between.
 */
bool
cohorts_follow(const AgeGrid *first_grid, const double *first, const AgeGrid *second_grid,
			   const double *second, double years, Cohorts *cohorts)
{
	const int open = age_group_of(second_grid, age_closed_end(first_grid) + (int) years);
	const int *start = second_grid->start;
	MonotoneSpline earlier;

	if (start[open] < years)
		return false;
	cohorts->years = years;
	cohorts->grid = age_grid_cut(second_grid, start[open]);
	cohorts->n_young = 0;
	age_regroup(second_grid, second, &cohorts->grid, cohorts->second);

	monotone_fit(first_grid, first, &earlier);
	for (int i = 0; i < open; i++)
	{
		cohorts->first[i] =
			monotone_between(&earlier, fmax(start[i] - years, 0.0), start[i + 1] - years);
		cohorts->born[i] = start[i] < years ? ABSENT : 0.0;
		cohorts->n_young += start[i] < years;
	}
	cohorts->first[open] = monotone_above(&earlier, start[open] - years);
	cohorts->born[open] = 0.0;
	return true;
}

/*
 * The people of a single age, some years before the second census, interpolated
 * along their cohort; or at that age, where either census lacks the cohort.
 */
double
cohort_between_censuses(const MonotoneSpline *first, const MonotoneSpline *second, double years,
						double lag, int age)
{
	const bool in_both = age >= years - lag && age + lag + 1.0 <= age_closed_end(second->grid);
	const double earlier = in_both ? age - (years - lag) : age;
	const double later = in_both ? age + lag : age;

	return blend(monotone_between(second, later, later + 1.0),
				 monotone_between(first, earlier, earlier + 1.0), lag / years);
}

/* Survival over the last so many years of those now aged from..to, which may be infinite. */
static double
survival_over(const MonotoneSpline *lived, double from, double to, double years)
{
	const bool open = isinf(to);
	const double now = open ? monotone_above(lived, from) : monotone_between(lived, from, to);
	const double then = open ? monotone_above(lived, from - years)
							 : monotone_between(lived, from - years, to - years);

	return then > 0.0 ? now / then : 0.0;
}

/* A young cohort may be partly born in between, and partly older. */
static double
survival_of_young(const Cohorts *cohorts, const MonotoneSpline *lived, int i)
{
	const double from = cohorts->grid.start[i];
	const double to = cohorts->grid.start[i + 1];
	const double parting = fmin(to, cohorts->years);
	const double of_born = monotone_between(lived, from, parting) / (parting - from);

	if (is_absent(cohorts->born[i]) || cohorts->first[i] == 0.0)
		return of_born;
	return blend(of_born, survival_over(lived, parting, to, cohorts->years),
				 cohorts->first[i] / (cohorts->first[i] + cohorts->born[i]));
}

/* The life table has a radix of 1, and its open group is no younger than the cohorts'. */
void
cohorts_survive(const Cohorts *cohorts, const AgeGrid *grid, const double *person_years,
				CohortSurvival *survival)
{
	const double half = cohorts->years / 2.0;
	MonotoneSpline lived;

	monotone_fit(grid, person_years, &lived);
	for (int i = 0; i < cohorts->grid.n; i++)
	{
		const double from = cohorts->grid.start[i];
		const double to = i < cohorts->grid.n - 1 ? (double) cohorts->grid.start[i + 1] : HUGE_VAL;

		survival[i].whole = i < cohorts->n_young ? survival_of_young(cohorts, &lived, i)
												 : survival_over(&lived, from, to, cohorts->years);
		survival[i].from_mid_date =
			from < half ? sqrt(survival[i].whole) : survival_over(&lived, from, to, half);
	}
}

/* Net migrants over the whole interval.  All methods but forward need some survivors. */
double
cohort_residual(ResidualMethod method, const Cohorts *cohorts, int cohort, CohortSurvival survival)
{
	const double starters = cohorts->first[cohort] + cohorts->born[cohort];
	const double forward = cohorts->second[cohort] - survival.whole * starters;

	if (method == RESIDUAL_FORWARD)
		return forward;
	if (method == RESIDUAL_MID_DATE)
		return forward / survival.from_mid_date;
	if (method == RESIDUAL_REVERSE)
		return forward / survival.whole;
	return (forward + forward / survival.whole) / 2.0;
}

/* Migrants moved halfway through the interval, or through their lives if shorter. */
static double
age_on_moving(double age, double years)
{
	return fmax(age - years / 2.0, age / 2.0);
}

/* From cohorts to ages on moving, on the same grid, keeping the total. */
void
cohorts_to_moving_ages(const Cohorts *cohorts, const double *by_cohort, double *by_age)
{
	const int *start = cohorts->grid.start;
	const int open = cohorts->grid.n - 1;

	vector_fill(open + 1, 0.0, by_age);
	for (int i = 0; i <= open; i++)
	{
		const double from = age_on_moving(start[i], cohorts->years);
		const double to =
			age_on_moving(i < open ? start[i + 1] : start[i] + OPEN_COHORT_WIDTH, cohorts->years);

		for (int group = age_group_of(&cohorts->grid, (int) from);
			 group <= open && start[group] < to; group++)
		{
			const double end = group < open ? fmin(to, start[group + 1]) : to;

			by_age[group] += by_cohort[i] * (end - fmax(from, start[group])) / (to - from);
		}
	}
}
