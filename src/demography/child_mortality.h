/* Brass's method: child mortality from the children whom women have borne and lost. */
#ifndef POPPROJ_CHILD_MORTALITY_H
#define POPPROJ_CHILD_MORTALITY_H

#include "demography/indirect_fertility.h"
#include "demography/mortality.h"

/* Two regressions on P(1)/P(2) and P(2)/P(3): a to d for the multiplier, e to g for the date. */
typedef struct ChildMultipliers
{
	double a, b, c, d;
	double e, f, g;
} ChildMultipliers;

extern const ChildMultipliers child_multipliers[N_MODEL_FAMILIES][MOTHER_GROUPS];

/* What the children of one group of mothers show. */
typedef struct ChildEstimate
{
	int by_age;
	double probability; /* of dying by that age */
	double years_before;
} ChildEstimate;

extern ChildEstimate child_estimate(ModelFamily family, const double *parity, double mean_age,
									int group, double share_dead);

/* The ladders are those of both sexes, in single ages. */
extern MortalityStatus child_levels_by_level(ModelLadder *ladders, Sex sex,
											 const ChildEstimate *estimate,
											 MortalityLevels *levels);
extern MortalityStatus child_levels_by_logit(ModelLadder *ladders, Sex sex,
											 const ChildEstimate *estimate,
											 MortalityLevels *levels);

#endif
