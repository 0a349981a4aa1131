/* Brass's method for child mortality, and the usual indices that its estimates imply. */
#include "demography/child_mortality.h"

#include "demography/relational_models.h"
#include "demography/roots.h"

/* The level of the standard for the conversion by logits. */
#define STANDARD_E0 60.0

/* The second and third parities are positive.  mean_age is that of mothers at childbirth. */
ChildEstimate
child_estimate(ModelFamily family, const double *parity, double mean_age, int group,
			   double share_dead)
{
	static const int ages[MOTHER_GROUPS] = {1, 2, 3, 5, 10, 15, 20};
	const ChildMultipliers *by = &child_multipliers[family][group];
	const double early = parity[0] / parity[1];
	const double later = parity[1] / parity[2];

	return (ChildEstimate){ages[group],
						   share_dead * (by->a + by->b * early + by->c * later + by->d * mean_age),
						   by->e + by->f * early + by->g * later};
}

/* A family's table at some e0, for one sex or for boys and girls of the same e0. */
typedef struct FamilyTable
{
	ModelLadder *ladders;
	Sex sex;
	const ChildEstimate *estimate;
	LifeTable table; /* its grid and survivors */
	bool out_of_memory;
} FamilyTable;

static bool
move_to_e0(FamilyTable *family, double e0)
{
	const int n = family->ladders->grid.n;
	Survivors *survivors = &family->table.survivors;

	family->table.grid = family->ladders->grid;
	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
	{
		const bool joins_boys = family->sex == SEX_BOTH && sex == SEX_FEMALE;
		LadderPlace place;
		Survivors girls;

		if (family->sex != sex && family->sex != SEX_BOTH)
			continue;
		family->out_of_memory |= !ladder_find(&family->ladders[sex], INDEX_E0, e0, &place);
		if (family->out_of_memory)
			return false;
		survivors_blend(n, &place.rung[0].survivors, &place.rung[1].survivors, place.weight,
						joins_boys ? &girls : survivors);
		if (joins_boys)
			survivors_blend(n, survivors, &girls, 1.0 / (1.0 + USUAL_SRB), survivors);
	}
	return true;
}

static double
probability_gap(double e0, void *context)
{
	FamilyTable *family = context;
	const ChildEstimate *estimate = family->estimate;

	if (!move_to_e0(family, e0))
		return NAN;
	return log((1.0 - family->table.survivors.lx[estimate->by_age]) / estimate->probability);
}

/* Only levels that a projection would accept are in reach. */
static MortalityStatus
read_levels(const LifeTable *table, MortalityLevels *levels)
{
	for (int index = 0; index < N_MORTALITY_INDICES; index++)
		levels->of[index] = mortality_index(&table->grid, &table->survivors, index);
	if (1000.0 * levels->of[INDEX_IMR] < LEAST_PER_1000)
		return MORTALITY_IMR_OUT_OF_REACH;
	return levels->of[INDEX_E0] >= MODEL_LOWEST_E0 && levels->of[INDEX_E0] <= MODEL_HIGHEST_E0
		? MORTALITY_OK
		: MORTALITY_E0_OUT_OF_REACH;
}

/* The indices of the family's table that has the estimate's probability, within (0, 1). */
MortalityStatus
child_levels_by_level(ModelLadder *ladders, Sex sex, const ChildEstimate *estimate,
					  MortalityLevels *levels)
{
	FamilyTable family = {ladders, sex, estimate};
	const RootSearch search = {probability_gap, &family, MODEL_LOWEST_E0, MODEL_HIGHEST_E0, 1e-11};
	double e0;

	if (!root_near(&search, STANDARD_E0, -0.06, &e0))
		return family.out_of_memory ? MORTALITY_OUT_OF_MEMORY : MORTALITY_E0_OUT_OF_REACH;
	return read_levels(&family.table, levels);
}

/* Those of the family's standard, with all its logits moved to meet that probability. */
MortalityStatus
child_levels_by_logit(ModelLadder *ladders, Sex sex, const ChildEstimate *estimate,
					  MortalityLevels *levels)
{
	FamilyTable standard = {ladders, sex, estimate};
	SeparationRules rules = ladders->model.rules;
	LifeTable table;
	double alpha;

	if (!move_to_e0(&standard, STANDARD_E0))
		return MORTALITY_OUT_OF_MEMORY;
	life_table_from_survivors(&standard.table);
	alpha = brass_logit(1.0 - estimate->probability) -
		brass_logit(standard.table.survivors.lx[estimate->by_age]);
	rules.sex = sex;
	brass_logit_table(&standard.table, &rules, alpha, 1.0, &table);
	return read_levels(&table, levels);
}
