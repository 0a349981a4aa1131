/* The mortality of one sex in one year: an age pattern, moved to meet its levels. */
#ifndef POPPROJ_MORTALITY_H
#define POPPROJ_MORTALITY_H

#include "demography/model_ladder.h"

/* By MortalityIndex; ABSENT where not given.  IMR and U5MR are probabilities. */
typedef struct MortalityLevels
{
	double of[N_MORTALITY_INDICES];
} MortalityLevels;

/* Below any country's IMR, yet high enough to catch one that is not per 1,000. */
#define LEAST_PER_1000 0.3

/* A population's own table, on the ladder's grid, ready to be interpolated. */
typedef struct MortalityPattern
{
	LifeTable table;
	double log_mx[AGE_SLOTS];
	bool has_zero;
} MortalityPattern;

typedef enum MortalityStatus
{
	MORTALITY_OK,
	MORTALITY_E0_OUT_OF_REACH,
	MORTALITY_IMR_OUT_OF_REACH,
	MORTALITY_U5MR_OUT_OF_REACH,
	MORTALITY_U5MR_BELOW_IMR,
	MORTALITY_OUT_OF_MEMORY
} MortalityStatus;

static inline int
count_levels(const MortalityLevels *levels)
{
	int n = 0;

	for (int index = 0; index < N_MORTALITY_INDICES; index++)
		n += !is_absent(levels->of[index]);
	return n;
}

/* The index that sets the level of all ages: e0, else U5MR, else IMR. */
static inline MortalityIndex
leading_index(const MortalityLevels *levels)
{
	return !is_absent(levels->of[INDEX_E0])	 ? INDEX_E0
		: !is_absent(levels->of[INDEX_U5MR]) ? INDEX_U5MR
											 : INDEX_IMR;
}

static inline MortalityStatus
out_of_reach(MortalityIndex index)
{
	return (MortalityStatus) (MORTALITY_E0_OUT_OF_REACH + index);
}

extern void mortality_pattern_finish(MortalityPattern *pattern);
extern void mortality_pattern_between(const MortalityPattern *from, const MortalityPattern *to,
									  double weight, MortalityPattern *out);
extern MortalityStatus mortality_pattern_converge(ModelLadder *ladder, double weight,
												  MortalityPattern *pattern);

extern MortalityStatus mortality_from_model(ModelLadder *ladder, const MortalityLevels *levels,
											Survivors *out);
extern MortalityStatus mortality_from_pattern(ModelLadder *ladder, const SeparationRules *rules,
											  const LifeTable *own, const MortalityLevels *levels,
											  Survivors *out);
extern MortalityStatus mortality_fit_childhood(ModelLadder *ladder, const SeparationRules *rules,
											   const MortalityLevels *levels, LifeTable *table);

#endif
