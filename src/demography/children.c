/*
 * The children under ten that a census's women should have, after the US Census
 * Bureau's BASEPOP (Arriaga, Johnson and Jamison 1994).  Migration is ignored.
 */
#include "demography/children.h"

const double child_birth_lags[N_CHILD_GROUPS] = {0.5, 2.5, 7.5};

/* Every woman who could have given birth in the ten years is now below this age. */
int
mothers_end_age(const BirthPeriod *periods)
{
	int end = FIRST_FERTILE_AGE;

	for (int period = 0; period < N_CHILD_GROUPS; period++)
		for (int age = end; age < END_FERTILE_AGE; age += 5)
			if (vector_sum(5, periods[period].fertility.asfr + age) > 0.0)
				end = age + 5;
	return end + 10;
}

/* The women of each five-year group below an age, five years earlier. */
static void
revive_women(const BirthPeriod *period, int end_age, const double *women, double *earlier)
{
	const double *lived = period->person_years.of[SEX_FEMALE];

	for (int age = FIRST_FERTILE_AGE; age < end_age; age += 5)
		earlier[age / 5] =
			women[age / 5 + 1] * vector_sum(5, lived + age) / vector_sum(5, lived + age + 5);
}

/*
 * Births a year in each period.  women are in five-year groups from 0-4, and
 * they and the life tables reach mothers_end_age().
 */
void
births_before_census(const BirthPeriod *periods, const double *women, double *births)
{
	const int end_age = mothers_end_age(periods);
	double five_before[AGE_SLOTS] = {0};
	double ten_before[AGE_SLOTS] = {0};

	revive_women(&periods[1], end_age - 5, women, five_before);
	revive_women(&periods[2], end_age - 10, five_before, ten_before);
	vector_fill(N_CHILD_GROUPS, 0.0, births);
	for (int age = FIRST_FERTILE_AGE; age < end_age - 10; age += 5)
	{
		const int i = age / 5;
		const double mothers[] = {blend(women[i], five_before[i], 0.1),
								  blend(women[i], five_before[i], 0.5),
								  blend(five_before[i], ten_before[i], 0.5)};

		for (int period = 0; period < N_CHILD_GROUPS; period++)
			births[period] +=
				mothers[period] * vector_sum(5, periods[period].fertility.asfr + age) / 5.0;
	}
}

/*
 * The survivors of one sex's births.  Ages 1-4 are 0-4 less the infants, and so
 * negative if births rose fivefold in two years.
 */
void
surviving_children(const BirthPeriod *periods, Sex sex, const double *births, double *children)
{
	const double *recent = periods[1].person_years.of[sex];
	const double *earlier = periods[2].person_years.of[sex];

	children[0] = births[0] * periods[0].person_years.of[sex][0];
	children[1] = births[1] * vector_sum(5, recent) - children[0];
	children[2] =
		births[2] * vector_sum(5, earlier) * vector_sum(5, recent + 5) / vector_sum(5, recent);
}
