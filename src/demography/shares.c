/*
 * The ratio method.  The urban-rural growth difference (urgd) is that of United
 * Nations (1974), Manual VIII.
 */
#include "demography/shares.h"

#include "demography/vector.h"

const char *const share_method_names[] = {"constant", "linear", "exponential",	 "damped",
										  "logistic", "urgd",	"cohort_change", NULL};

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

/* Did the share rise in one of the last two intervals, and fall in the other? */
bool
share_trend_turned(const ShareHistory *history)
{
	const double *latest = history->comparable + history->n - 1;
	const double noise = 1e-12 * *latest;
	double before;
	double since;

	if (history->n - history->first < 3)
		return false;
	before = latest[-1] - latest[-2];
	since = latest[0] - latest[-1];
	return (before > noise && since < -noise) || (before < -noise && since > noise);
}

/* The least-squares slope of the logits from a census on; ABSENT without two of them. */
static double
logit_slope(const ShareHistory *history, int from)
{
	double n = 0.0;
	double years = 0.0;
	double squares = 0.0;
	double logits = 0.0;
	double products = 0.0;

	for (int i = from; i < history->n; i++)
	{
		const double share = history->comparable[i];
		const double year = history->year[i] - history->year[from];

		if (share <= 0.0 || share >= 1.0)
			continue;
		n += 1.0;
		years += year;
		squares += year * year;
		logits += logit(share);
		products += year * logit(share);
	}
	return ratio(n * products - years * logits, n * squares - years * years);
}

static ShareOutcome
follow_logit(double slope, double ahead, double *share)
{
	if (*share == 0.0 || *share == 1.0)
		return SHARE_FOLLOWED;
	if (is_absent(slope))
		return SHARE_HELD;
	*share = expit(logit(*share) + clamp(slope * ahead, -GREATEST_EXPONENT, GREATEST_EXPONENT));
	return SHARE_FOLLOWED;
}

/* Move the latest share along the trend of two or more censuses. */
static ShareOutcome
follow_trend(const ShareRules *rules, const ShareHistory *history, double ahead, double *share)
{
	const int last = history->n - 1;
	const double earlier = history->comparable[last - 1];
	const double interval = history->year[last] - history->year[last - 1];
	const double straight = *share + (*share - earlier) * ahead / interval;

	switch (rules->method)
	{
		case SHARE_CONSTANT:
		case SHARE_COHORT_CHANGE:
			break;
		case SHARE_LINEAR:
			*share = fmax(straight, 0.0);
			return straight < 0.0 ? SHARE_FLOORED : SHARE_FOLLOWED;
		case SHARE_EXPONENTIAL:
		case SHARE_DAMPED:
			if (*share == 0.0)
				break;
			if (earlier == 0.0)
				return SHARE_HELD;
			if (rules->method == SHARE_DAMPED)
				ahead = damped_years(rules, ahead);
			*share = grown(*share, log(*share / earlier) / interval * ahead);
			break;
		case SHARE_LOGISTIC:
			return follow_logit(logit_slope(history, history->first), ahead, share);
		case SHARE_URGD:
			return follow_logit(logit_slope(history, last - 1), ahead, share);
	}
	return SHARE_FOLLOWED;
}

/*
 * An area's share in a year, before the shares of siblings are rescaled to add
 * up to 1.  Between censuses it is interpolated, and before them, held.
 */
ShareOutcome
share_in_year(const ShareRules *rules, const ShareHistory *history, int year, double *share)
{
	const int last = history->n - 1;
	const double ahead = (double) year - history->year[last];

	for (int i = 0; i < last; i++)
		if (year < history->year[i + 1])
		{
			const double weight =
				(double) (year - history->year[i]) / (history->year[i + 1] - history->year[i]);

			*share = blend(history->share[i], history->share[i + 1], fmax(weight, 0.0));
			return SHARE_FOLLOWED;
		}

	*share = history->share[last];
	if (ahead <= 0.0)
		return SHARE_FOLLOWED;
	if (rules->method == SHARE_URGD && !is_absent(rules->growth_difference))
		return follow_logit(rules->growth_difference, ahead, share);
	return history->first == last ? SHARE_FOLLOWED : follow_trend(rules, history, ahead, share);
}
