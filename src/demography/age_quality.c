/*
 * Indices of how well a census recorded ages: those of Whipple, Myers (1940) and
 * Bachi (1951), and the age-sex accuracy index of the United Nations (1952).
 */
#include "demography/age_quality.h"

double
whipple_index(const double *people)
{
	double heaped = 0.0;

	for (int age = 25; age <= 60; age += 5)
		heaped += people[age];
	return ratio(500.0 * heaped,
				 vector_sum(WHIPPLE_LAST_AGE - WHIPPLE_FIRST_AGE + 1, people + WHIPPLE_FIRST_AGE));
}

double
myers_index(MyersForm form, int last_age, const double *people)
{
	double blended[10] = {0};
	double deviation = 0.0;
	double total;

	for (int age = MYERS_FIRST_AGE; age <= last_age; age++)
	{
		const int digit = age % 10;
		const bool tapers = form == MYERS_BLENDED && age > last_age - 10;

		blended[digit] += people[age] * (age < 20 ? digit + 1 : tapers ? 9 - digit : 10);
	}
	total = vector_sum(10, blended);
	for (int digit = 0; digit < 10; digit++)
		deviation += fabs(100.0 * blended[digit] - 10.0 * total);
	return ratio(form == MYERS_PAS ? deviation : deviation / 2.0, total);
}

double
bachi_index(int last_age, const double *people)
{
	const int span = last_age - (BACHI_FIRST_AGE + 4);
	double deviation = 0.0;

	for (int digit = 0; digit < 10; digit++)
	{
		const int first = BACHI_FIRST_AGE + (digit + 2) % 5;
		double with_digit = 0.0;
		double all = 0.0;

		for (int age = first; age <= first + span; age++)
		{
			const double weighted = people[age] * (age == first || age == first + span ? 0.5 : 1.0);

			all += weighted;
			with_digit += age % 10 == digit ? weighted : 0.0;
		}
		if (all == 0.0)
			return ABSENT;
		deviation += fabs(100.0 * with_digit / all - 10.0);
	}
	return deviation / 2.0;
}

/* Each group per 100 of the mean of its neighbours. */
void
age_ratios(int n, const double *groups, double *ratios)
{
	for (int i = 0; i < n; i++)
		ratios[i] =
			i == 0 || i == n - 1 ? ABSENT : ratio(200.0 * groups[i], groups[i - 1] + groups[i + 1]);
}

void
sex_ratios(int n, const double *male, const double *female, double *ratios)
{
	for (int i = 0; i < n; i++)
		ratios[i] = ratio(100.0 * male[i], female[i]);
}

static double
mean_distance(int n, const double *x, const double *y)
{
	double sum = 0.0;

	for (int i = 0; i < n; i++)
	{
		if (is_absent(x[i]) || is_absent(y[i]))
			return ABSENT;
		sum += fabs(x[i] - y[i]);
	}
	return sum / n;
}

double
age_ratio_score(int n, const double *groups)
{
	double ratios[AGE_SLOTS] = {0};
	double even[AGE_SLOTS];

	age_ratios(n, groups, ratios);
	vector_fill(n, 100.0, even);
	return mean_distance(n - 2, ratios + 1, even);
}

double
sex_ratio_score(int n, const double *male, const double *female)
{
	double ratios[AGE_SLOTS] = {0};

	sex_ratios(n, male, female, ratios);
	return mean_distance(n - 1, ratios + 1, ratios);
}

double
joint_score(int n, const double *male, const double *female)
{
	const double of_sexes = sex_ratio_score(n, male, female);
	const double of_males = age_ratio_score(n, male);
	const double of_females = age_ratio_score(n, female);

	if (is_absent(of_sexes) || is_absent(of_males) || is_absent(of_females))
		return ABSENT;
	return 3.0 * of_sexes + of_males + of_females;
}

/* Less what chance alone adds in a population of under a million. */
double
joint_score_adjusted(double score, double population)
{
	if (is_absent(score) || population >= 1e6)
		return score;
	return fmax(score - (3500.0 / sqrt(population) - 3.5), 0.0);
}

const char *
whipple_class(double index)
{
	static const double limits[] = {105.0, 110.0, 125.0, 175.0};
	static const char *const names[] = {"very accurate", "fairly accurate", "approximate", "rough",
										"very rough"};
	int rank = 0;

	while (rank < 4 && index >= limits[rank])
		rank++;
	return is_absent(index) ? NULL : names[rank];
}

const char *
joint_score_class(double score)
{
	if (is_absent(score))
		return NULL;
	return score < 20.0 ? "accurate" : score <= 40.0 ? "inaccurate" : "highly inaccurate";
}
