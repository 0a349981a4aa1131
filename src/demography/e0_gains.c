/*
 * The United Nations' working model of gains in life expectancy: table VI.6 of
 * World Population Prospects, as transcribed in the Stata module elife.
 */
#include "demography/e0_gains.h"

#define FIRST_LEVEL 40.0
#define LEVEL_WIDTH 2.5
#define N_LEVELS 21

const char *const pace_names[] = {"medium", "very_slow", "slow", "fast", "very_fast", NULL};

/* Years gained in five years, by the level at their start. */
/* clang-format off */
static const double gains[N_SEXES][N_PACES][N_LEVELS] = {
	{	/* male */
		{1.9, 2.0, 2.1, 2.2, 2.3, 2.4, 2.4, 2.4, 2.2, 1.9, 1.6,
		 1.2, 1.0, 0.9, 0.6, 0.5, 0.5, 0.5, 0.4, 0.4, 0.4},
		{1.1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.5, 1.5, 1.0, 0.9, 0.7,
		 0.6, 0.5, 0.5, 0.5, 0.4, 0.4, 0.3, 0.2, 0.2, 0.2},
		{1.3, 1.4, 1.8, 1.8, 1.9, 2.0, 2.0, 2.0, 1.7, 1.5, 1.0,
		 1.0, 0.8, 0.8, 0.5, 0.4, 0.4, 0.4, 0.3, 0.3, 0.3},
		{2.1, 2.4, 2.5, 2.6, 2.7, 2.7, 2.6, 2.6, 2.5, 2.3, 2.0,
		 1.5, 1.2, 1.0, 0.8, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5},
		{2.5, 2.8, 3.0, 3.0, 3.2, 3.6, 3.7, 3.8, 3.4, 3.2, 3.2,
		 2.0, 1.5, 1.3, 1.1, 1.0, 0.9, 0.8, 0.7, 0.6, 0.6},
	},
	{	/* female */
		{2.0, 2.1, 2.2, 2.3, 2.4, 2.6, 2.6, 2.6, 2.6, 2.4, 2.3,
		 2.1, 1.8, 1.2, 1.0, 0.9, 0.6, 0.5, 0.4, 0.4, 0.4},
		{1.1, 1.2, 1.3, 1.4, 1.5, 1.7, 1.8, 1.8, 1.7, 1.5, 1.0,
		 1.0, 0.8, 0.8, 0.7, 0.5, 0.5, 0.4, 0.2, 0.2, 0.2},
		{1.4, 1.5, 1.9, 1.9, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 1.8,
		 1.5, 1.2, 0.9, 0.8, 0.7, 0.5, 0.4, 0.3, 0.3, 0.3},
		{2.3, 2.5, 2.6, 2.7, 2.9, 3.0, 3.0, 3.0, 3.0, 2.8, 2.6,
		 2.6, 2.0, 1.5, 1.2, 1.0, 0.8, 0.5, 0.5, 0.5, 0.5},
		{2.6, 3.0, 3.1, 3.2, 3.4, 3.7, 3.7, 4.0, 3.8, 3.6, 3.5,
		 3.3, 3.0, 2.0, 1.8, 1.6, 1.4, 1.3, 1.3, 1.2, 0.8},
	},
};
/* clang-format on */

/* Life expectancy a year later.  Outside the table, its nearest level serves. */
double
e0_next_year(Sex sex, Pace pace, double e0)
{
	/* Sums of tenths that should reach a level may fall short of it by rounding. */
	const double level = (e0 + 1e-9 - FIRST_LEVEL) / LEVEL_WIDTH;

	return e0 + gains[sex][pace][(int) clamp(level, 0, N_LEVELS - 1)] / 5.0;
}
