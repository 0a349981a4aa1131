/* Separation factors (ax): the years lived in an age group by those who die in it. */
#ifndef POPPROJ_SEPARATION_H
#define POPPROJ_SEPARATION_H

#include "demography/ages.h"

typedef enum InfantRule
{
	A0_ANDREEV_KINGKADE,
	A0_COALE_DEMENY
} InfantRule;

typedef enum AdultRule
{
	AX_UN,
	AX_GREVILLE,
	AX_MIDPOINT
} AdultRule;

typedef enum CoaleDemenyRegion
{
	REGION_WEST,
	REGION_NORTH,
	REGION_EAST,
	REGION_SOUTH
} CoaleDemenyRegion;

typedef struct SeparationRules
{
	Sex sex;
	InfantRule a0;
	AdultRule ax;
	CoaleDemenyRegion region;
} SeparationRules;

/*
 * Where a table does not part age 0 from 1-4: the share of those deaths that
 * are of infants, and the years lived by all of them.  Both are round figures
 * from the middle of the West family.
 */
#define UNSPLIT_INFANT_SHARE 0.75
#define UNSPLIT_CHILD_AX 0.8

static inline double
probability_from_rate(double width, double mx, double ax)
{
	return width * mx / (1.0 + (width - ax) * mx);
}

static inline double
rate_from_probability(double width, double qx, double ax)
{
	return qx / (width - (width - ax) * qx);
}

extern double infant_ax_from_rate(const SeparationRules *rules, double m0);
extern double infant_ax_from_probability(const SeparationRules *rules, double q0);
extern double constant_hazard_ax(double width, double mx);
extern double separation_factor(const SeparationRules *rules, const AgeGrid *grid, const double *mx,
								double q0, int group);

#endif
