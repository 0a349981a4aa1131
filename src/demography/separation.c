/*
 * Separation factors (ax).
 *
 * Under age 5: Coale, Demeny and Vaughan (1983), and Andreev and Kingkade
 * (2015).  From age 5: Greville's formula, as used in United Nations (1982).
 */
#include "demography/separation.h"

/* Coale-Demeny: a line in q0 up to this, and a constant beyond. */
#define HIGH_Q0 0.1

typedef struct ChildLine
{
	double intercept;
	double slope;
	double constant;
} ChildLine;

/* clang-format off */
static const ChildLine coale_demeny_age_0[][N_SEXES] = {
	[REGION_WEST]  = {{0.0425, 2.875, 0.33}, {0.050, 3.000, 0.35}},
	[REGION_NORTH] = {{0.0425, 2.875, 0.33}, {0.050, 3.000, 0.35}},
	[REGION_EAST]  = {{0.0025, 2.875, 0.29}, {0.010, 3.000, 0.31}},
	[REGION_SOUTH] = {{0.0425, 2.875, 0.33}, {0.050, 3.000, 0.35}},
};

static const ChildLine coale_demeny_ages_1_4[][N_SEXES] = {
	[REGION_WEST]  = {{1.653, -3.013, 1.352}, {1.524, -1.627, 1.361}},
	[REGION_NORTH] = {{1.859, -3.013, 1.558}, {1.733, -1.627, 1.570}},
	[REGION_EAST]  = {{1.614, -3.013, 1.313}, {1.487, -1.627, 1.324}},
	[REGION_SOUTH] = {{1.541, -3.013, 1.240}, {1.402, -1.627, 1.239}},
};

/* Andreev-Kingkade: three straight pieces, each valid below its limit. */
typedef struct Piece
{
	double limit;
	double intercept;
	double slope;
} Piece;

static const Piece andreev_kingkade_by_rate[N_SEXES][3] = {
	{{0.02300, 0.14929, -1.99545}, {0.08307, 0.02832, 3.26021}, {INFINITY, 0.29915, 0.0}},
	{{0.01724, 0.14903, -2.05527}, {0.06891, 0.04667, 3.88089}, {INFINITY, 0.31411, 0.0}},
};

static const Piece andreev_kingkade_by_probability[N_SEXES][3] = {
	{{0.0226, 0.1493, -2.0367}, {0.0785, 0.0244, 3.4994}, {INFINITY, 0.2991, 0.0}},
	{{0.0170, 0.1490, -2.0867}, {0.0658, 0.0438, 4.1075}, {INFINITY, 0.3141, 0.0}},
};
/* clang-format on */

static double
on_pieces(const Piece *pieces, double x)
{
	const Piece *piece = &pieces[x < pieces[0].limit ? 0 : x < pieces[1].limit ? 1 : 2];

	return piece->intercept + piece->slope * x;
}

static double
on_line(const ChildLine *line, double q0)
{
	return q0 > HIGH_Q0 ? line->constant : line->intercept + line->slope * q0;
}

/* The line is in q0, which itself depends on a0: a quadratic. */
static double
on_line_by_rate(const ChildLine *line, double m0)
{
	double b = 1.0 + m0 * (1.0 - line->intercept);
	double discriminant = b * b - 4.0 * line->slope * m0 * m0;

	return discriminant < 0.0 ? line->constant : on_line(line, 2.0 * m0 / (b + sqrt(discriminant)));
}

static double
for_sex(Sex sex, double male, double female)
{
	return sex == SEX_MALE	? male
		: sex == SEX_FEMALE ? female
							: both_sexes(male, female, USUAL_SRB);
}

double
infant_ax_from_rate(const SeparationRules *rules, double m0)
{
	const ChildLine *lines = coale_demeny_age_0[rules->region];

	if (rules->a0 == A0_COALE_DEMENY)
		return for_sex(rules->sex, on_line_by_rate(&lines[SEX_MALE], m0),
					   on_line_by_rate(&lines[SEX_FEMALE], m0));
	return for_sex(rules->sex, on_pieces(andreev_kingkade_by_rate[SEX_MALE], m0),
				   on_pieces(andreev_kingkade_by_rate[SEX_FEMALE], m0));
}

double
infant_ax_from_probability(const SeparationRules *rules, double q0)
{
	const ChildLine *lines = coale_demeny_age_0[rules->region];

	if (rules->a0 == A0_COALE_DEMENY)
		return for_sex(rules->sex, on_line(&lines[SEX_MALE], q0), on_line(&lines[SEX_FEMALE], q0));
	return for_sex(rules->sex, on_pieces(andreev_kingkade_by_probability[SEX_MALE], q0),
				   on_pieces(andreev_kingkade_by_probability[SEX_FEMALE], q0));
}

/* The ax of a group through which the force of mortality does not change. */
double
constant_hazard_ax(double width, double mx)
{
	/* The exact form cancels for small rates, where its series serves. */
	if (width * mx < 1e-3)
		return width / 2.0 - width * width * mx / 12.0;
	return 1.0 / mx - width / expm1(width * mx);
}

/* An open group counts as no wider than the group before it. */
static double
mid_age(const AgeGrid *grid, int group)
{
	return grid->start[group] + age_width(grid, group < grid->n - 1 ? group : group - 1) / 2.0;
}

/*
 * Greville's k, the slope of log mortality across a group, from its two
 * neighbours.  A group that lacks one borrows the slope of the next inward.
 * ABSENT where the rates cannot tell.
 */
static double
log_slope(const AgeGrid *grid, const double *mx, int group)
{
	const int last = is_absent(mx[grid->n - 1]) ? grid->n - 2 : grid->n - 1;
	const int first = grid->start[0] == 0 && (grid->start[1] == 1 || group > 1) ? 1 : 0;

	if (last - first < 2)
		return ABSENT;
	group = group <= first ? first + 1 : group >= last ? last - 1 : group;
	if (mx[group - 1] <= 0.0 || mx[group + 1] <= 0.0)
		return ABSENT;
	return log(mx[group + 1] / mx[group - 1]) /
		(mid_age(grid, group + 1) - mid_age(grid, group - 1));
}

static double
adult_ax(AdultRule rule, const AgeGrid *grid, const double *mx, int group)
{
	const double width = age_width(grid, group);
	const int age = grid->start[group];
	double slope;
	double greville;

	if (rule == AX_MIDPOINT || (rule == AX_UN && age < 15) || mx[group] == 0.0)
		return width / 2.0;
	slope = log_slope(grid, mx, group);
	if (is_absent(slope))
		return width / 2.0;

	greville = width / 2.0 - width * width / 12.0 * (mx[group] - slope);
	if (rule == AX_UN)
		return fmax(fmin(greville, 0.9 * width), constant_hazard_ax(width, mx[group]));
	if (fabs(greville - width / 2.0) > (age >= 10 ? 0.1 : 0.4) * width)
		return constant_hazard_ax(width, mx[group]);
	return greville;
}

/*
 * The ax of a closed group other than a true age 0.  The rate of the open
 * group may be ABSENT, and so is q0 where the table has no such age.
 */
double
separation_factor(const SeparationRules *rules, const AgeGrid *grid, const double *mx, double q0,
				  int group)
{
	const int age = grid->start[group];
	const int width = age_width(grid, group);

	if (width == 1)
		return 0.5;
	if (age == 1 && width == 4 && !is_absent(q0))
	{
		const ChildLine *lines = coale_demeny_ages_1_4[rules->region];

		return for_sex(rules->sex, on_line(&lines[SEX_MALE], q0), on_line(&lines[SEX_FEMALE], q0));
	}
	if (age == 0 && width == 5)
		return UNSPLIT_CHILD_AX;
	return adult_ax(rules->ax, grid, mx, group);
}
