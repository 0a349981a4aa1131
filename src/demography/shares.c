/*
 * The ratio method.  The urban-rural growth difference (urgd) is that of United
 * Nations (1974), Manual VIII.
 */
#include "demography/shares.h"

#include "demography/vector.h"

const char *const share_method_names[] = {"constant", "linear", "exponential",
										  "damped",	  "urgd",	NULL};

/* Far enough for any share to swamp its siblings, and short of overflow. */
#define GREATEST_EXPONENT 300.0

static double
grown(double share, double exponent)
{
	return share * exp(clamp(exponent, -GREATEST_EXPONENT, GREATEST_EXPONENT));
}

/* The years at full pace that are worth "ahead" years of a pace falling to zero. */
static double
damped_years(const ShareRules *rules, double ahead)
{
	const double years = fmin(ahead, rules->horizon);

	return rules->start_factor * (years - years * years / (2.0 * rules->horizon));
}

/*
 * An area's share in a year from its first census on, before the shares of
 * siblings are rescaled to add up to 1.  Between censuses it is interpolated.
 */
ShareOutcome
share_in_year(const ShareRules *rules, const ShareHistory *history, int year, double *share)
{
	const int last = history->n - 1;
	const double ahead = year - history->year[last];
	const double latest = history->share[last];
	double earlier;
	double interval;

	for (int i = 0; i < last; i++)
		if (year < history->year[i + 1])
		{
			*share = blend(history->share[i], history->share[i + 1],
						   (double) (year - history->year[i]) /
							   (history->year[i + 1] - history->year[i]));
			return SHARE_FOLLOWED;
		}

	*share = latest;
	if (rules->method == SHARE_URGD && !is_absent(rules->growth_difference))
	{
		*share = expit(logit(latest) + rules->growth_difference * ahead);
		return SHARE_FOLLOWED;
	}
	if (rules->method == SHARE_CONSTANT || last == 0 || ahead == 0.0)
		return SHARE_FOLLOWED;

	earlier = history->share[last - 1];
	interval = history->year[last] - history->year[last - 1];
	if (rules->method == SHARE_LINEAR)
	{
		const double straight = latest + (latest - earlier) * ahead / interval;

		*share = fmax(straight, 0.0);
		return straight < 0.0 ? SHARE_FLOORED : SHARE_FOLLOWED;
	}
	if (latest == 0.0 || (rules->method == SHARE_URGD && latest == 1.0))
		return SHARE_FOLLOWED;
	if (earlier == 0.0 || (rules->method == SHARE_URGD && earlier == 1.0))
		return SHARE_HELD;

	if (rules->method == SHARE_URGD)
		*share = expit(logit(latest) + (logit(latest) - logit(earlier)) * ahead / interval);
	else
		*share = grown(latest,
					   log(latest / earlier) / interval *
						   (rules->method == SHARE_DAMPED ? damped_years(rules, ahead) : ahead));
	return SHARE_FOLLOWED;
}
