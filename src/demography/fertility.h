/* Age patterns of fertility, and their summary measures. */
#ifndef POPPROJ_FERTILITY_H
#define POPPROJ_FERTILITY_H

#include "demography/ages.h"

/* Women bear children from the first of these ages up to the second. */
#define FIRST_FERTILE_AGE 10
#define END_FERTILE_AGE 65

/* Births per woman a year, in groups one step wide from age 0. */
typedef struct Fertility
{
	double asfr[END_FERTILE_AGE];
} Fertility;

typedef enum FertilityRegion
{
	FERTILITY_WORLD,
	FERTILITY_SUB_SAHARAN_AFRICA,
	FERTILITY_NORTHERN_AFRICA_WESTERN_ASIA,
	FERTILITY_ASIA_PACIFIC,
	FERTILITY_LATIN_AMERICA_CARIBBEAN,
	FERTILITY_EUROPE_NORTHERN_AMERICA
} FertilityRegion;

/* By FertilityRegion, then NULL. */
extern const char *const fertility_region_names[];

/* The default pattern is tabulated at every hundredth of a child, on first use. */
#define DEFAULT_PATTERNS_PER_CHILD 100
#define N_DEFAULT_PATTERNS (8 * DEFAULT_PATTERNS_PER_CHILD)

typedef struct DefaultFertility
{
	FertilityRegion region;
	int step;
	bool made[N_DEFAULT_PATTERNS];
	Fertility patterns[N_DEFAULT_PATTERNS];
} DefaultFertility;

extern void fertility_from_groups(const AgeGrid *grid, const double *asfr, int step,
								  Fertility *out);
extern void default_fertility_begin(DefaultFertility *defaults, FertilityRegion region, int step);
extern void default_fertility(DefaultFertility *defaults, double tfr, Fertility *out);

extern double fertility_total(const Fertility *fertility, int step);
extern double fertility_mean_age(const Fertility *fertility, int step);

#endif
