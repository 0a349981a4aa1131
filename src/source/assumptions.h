/* The assumptions source: the levels of fertility, mortality and migration, by year. */
#ifndef POPPROJ_ASSUMPTIONS_H
#define POPPROJ_ASSUMPTIONS_H

#include "demography/migration.h"
#include "demography/mortality.h"
#include "source/timeline.h"

extern const SourceSpec assumptions_spec;

/* A year's levels; ABSENT where nothing is assumed. */
typedef struct Levels
{
	double tfr;
	double srb;
	MortalityLevels mortality[N_SEXES];
	MigrationLevel migration;
	double hiv_prevalence;
	double art_coverage;
} Levels;

/* Every column may come with 80% bounds, as <column>_lower and <column>_upper. */
typedef enum Bound
{
	BOUND_CENTRAL,
	BOUND_LOWER,
	BOUND_UPPER
} Bound;

typedef struct AssumptionOptions
{
	bool exponential;	   /* interpolation, else linear */
	double e0_gap;		   /* female less male, where e0 is for both sexes */
	double boys_mortality; /* over that of girls, where IMR or U5MR is */
} AssumptionOptions;

/* A quantity's value at each knot. */
typedef struct LevelPath
{
	Timeline timeline;
	double *values;
} LevelPath;

/* What is assumed for one scenario and area. */
typedef struct Assumed
{
	const AssumptionOptions *options;
	LevelPath tfr;
	LevelPath srb;
	LevelPath mortality[N_SEXES][N_MORTALITY_INDICES];
	LevelPath migration_count[N_SEXES + 1];
	LevelPath migration_rate[N_SEXES + 1];
	LevelPath hiv_prevalence;
	LevelPath art_coverage;
} Assumed;

extern AssumptionOptions assumption_options(Call *call);
extern void assumed_for(Call *call, const AssumptionOptions *options, const Source *source,
						const Key *key, Bound bound, int n_areas, Assumed *assumed);
extern void assumed_in_year(const Assumed *assumed, int year, Levels *levels);

#endif
