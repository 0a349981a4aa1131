/* The United Nations' working model of gains in life expectancy. */
#ifndef POPPROJ_E0_GAINS_H
#define POPPROJ_E0_GAINS_H

#include "demography/ages.h"

typedef enum Pace
{
	PACE_MEDIUM,
	PACE_VERY_SLOW,
	PACE_SLOW,
	PACE_FAST,
	PACE_VERY_FAST,
	N_PACES
} Pace;

/* By Pace, then NULL. */
extern const char *const pace_names[];

extern double e0_next_year(Sex sex, Pace pace, double e0);

#endif
