/* Model life tables with two parameters: one for childhood, and one for the adults. */
#ifndef POPPROJ_RELATIONAL_MODELS_H
#define POPPROJ_RELATIONAL_MODELS_H

#include "demography/life_table.h"

/* Below this chance of dying by age 5 the quadratic turns back. */
#define LOG_QUADRATIC_LOWEST_U5MR 0.002

extern void log_quadratic_table(const SeparationRules *rules, double u5mr, double k,
								LifeTable *table);

/* Brass's logit of the survivors to an age. */
static inline double
brass_logit(double lx)
{
	return -logit(lx) / 2.0;
}

extern void brass_logit_table(const LifeTable *standard, const SeparationRules *rules, double alpha,
							  double beta, LifeTable *table);

#endif
