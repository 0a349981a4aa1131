/* Model life tables with two parameters: one for childhood, and one for the adults. */
#ifndef POPPROJ_RELATIONAL_MODELS_H
#define POPPROJ_RELATIONAL_MODELS_H

#include "demography/life_table.h"

/* Brass's logit of the survivors to an age. */
static inline double
brass_logit(double lx)
{
	return -logit(lx) / 2.0;
}

extern void brass_logit_table(const LifeTable *standard, const SeparationRules *rules, double alpha,
							  double beta, LifeTable *table);

/* The range of the chance of dying by age 5.  Below it the quadratic turns back. */
#define RELATIONAL_LOWEST_U5MR 0.002
#define RELATIONAL_HIGHEST_U5MR 0.7

/* The ranges of the second parameter, the "shape": Wilmoth's k and Brass's beta. */
#define LARGEST_K 4.0
#define LOWEST_BETA 0.3
#define HIGHEST_BETA 3.0

typedef struct RelationalModel
{
	SeparationRules rules;
	const LifeTable *standard; /* Brass's, abridged; NULL for the log-quadratic model */
	AgeGrid grid;			   /* of the result */
} RelationalModel;

/* Each is a life expectancy or a probability; ABSENT where not given. */
typedef struct RelationalTargets
{
	MortalityIndex index; /* sets the first parameter */
	double level;
	double e0;	  /* at most one of these sets the shape */
	double adult; /* the chance of dying between 15 and 60 */
} RelationalTargets;

extern bool relational_table(const RelationalModel *model, const RelationalTargets *targets,
							 double shape, LifeTable *table);

#endif
