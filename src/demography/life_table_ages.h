/* Life tables on other ages than they came with: older ones, and finer ones. */
#ifndef POPPROJ_LIFE_TABLE_AGES_H
#define POPPROJ_LIFE_TABLE_AGES_H

#include "demography/life_table.h"

/* Kannisto's curve of old-age mortality: logit mx = intercept + slope x. */
typedef struct Kannisto
{
	double intercept;
	double slope;
} Kannisto;

extern int kannisto_usual_first_group(const AgeGrid *grid);
extern bool kannisto_fit(const LifeTable *table, int first_group, Kannisto *curve);

extern void life_table_extend(const LifeTable *table, const Kannisto *curve,
							  const SeparationRules *rules, LifeTable *extended);
extern bool life_table_extend_closed(const LifeTable *table, const SeparationRules *rules,
									 LifeTable *extended);
extern bool life_table_single_ages(const LifeTable *table, const SeparationRules *rules,
								   LifeTable *single);

#endif
