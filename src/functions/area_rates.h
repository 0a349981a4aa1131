/* One scenario and area's rates in any year: its age patterns, moved to its levels. */
#ifndef POPPROJ_AREA_RATES_H
#define POPPROJ_AREA_RATES_H

#include "functions/projection.h"

typedef struct AreaRates
{
	const Projection *projection;
	Key key;
	Assumed assumed;
	DerivedTimeline fertility;
	DerivedTimeline mortality[N_SEXES];
	DerivedTimeline migration[N_SEXES];
} AreaRates;

typedef struct YearRates
{
	int year;
	Levels levels;
	Survivors survivors[N_SEXES];
	StepRates step;
} YearRates;

extern void area_rates_prepare(Projection *projection, ModelFamily model);
extern void area_rates_begin(const Projection *projection, const Scenario *scenario,
							 const char *area, AreaRates *area_rates);

/* Complete rates whose year and levels are set. */
extern void area_rates_in_year(AreaRates *area, YearRates *rates);

/* In area_migration.c. */
extern void area_migration_prepare(Projection *projection);
extern void area_migration_begin(AreaRates *area, int n_areas);

/* Net migrants a year, "weight" of the way from one year's migration to another's. */
extern void area_migrants(AreaRates *area, const YearRates *from, const YearRates *to,
						  double weight, const BySex *population, BySex *migrants);

#endif
