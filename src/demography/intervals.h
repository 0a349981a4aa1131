/* Prediction intervals: how trajectories are drawn, and what is measured in each. */
#ifndef POPPROJ_INTERVALS_H
#define POPPROJ_INTERVALS_H

#include <gsl/gsl_rng.h>

#include "demography/indicators.h"

/* Each has a random walk of its own. */
typedef enum Component
{
	COMPONENT_FERTILITY,
	COMPONENT_MORTALITY,
	COMPONENT_MIGRATION,
	N_COMPONENTS
} Component;

/* The walks of one area: partly steps that all areas share, and partly its own. */
typedef struct Walks
{
	gsl_rng shared;
	gsl_rng own;
	double shared_weight;
	double own_weight;
	int n_steps;
	double position[N_COMPONENTS];
} Walks;

/* The generators' states are the caller's: two of this size. */
extern size_t walks_state_size(void);
extern void walks_begin(Walks *walks, double correlation, void *shared_state, void *own_state);
extern void walks_restart(Walks *walks, uint32_t shared_seed, uint32_t own_seed);
extern void walks_step(Walks *walks, double *deviations);

extern double default_log_tfr_spread(int years_ahead);
extern double default_e0_spread(Sex sex, int years_ahead);

/* What is measured in each year of a trajectory. */
typedef enum IntervalMeasure
{
	INTERVAL_POPULATION,
	INTERVAL_MALE,
	INTERVAL_FEMALE,
	INTERVAL_AGE_0_14,
	INTERVAL_AGE_15_64,
	INTERVAL_AGE_65_PLUS,
	INTERVAL_MEDIAN_AGE,
	INTERVAL_DEPENDENCY_YOUNG,
	INTERVAL_DEPENDENCY_OLD,
	INTERVAL_DEPENDENCY_TOTAL,
	INTERVAL_BIRTHS,
	INTERVAL_DEATHS,
	INTERVAL_NET_MIGRATION,
	INTERVAL_TFR,
	INTERVAL_E0_MALE,
	INTERVAL_E0_FEMALE,
	INTERVAL_FIVE_YEAR_GROUPS /* from 0-4 on */
} IntervalMeasure;

#define MAX_INTERVAL_MEASURES (INTERVAL_FIVE_YEAR_GROUPS + OLDEST_AGE / 5 + 1)

static inline int
interval_measure_count(const AgeGrid *grid)
{
	return INTERVAL_FIVE_YEAR_GROUPS + age_closed_end(grid) / 5 + 1;
}

/*
 * A tally is the part of a year that adds up over areas: these figures, and
 * then the people of each age.
 */
enum
{
	TALLY_MALE,
	TALLY_FEMALE,
	TALLY_BIRTHS,
	TALLY_DEATHS,
	TALLY_NET_MIGRATION,
	TALLY_BY_AGE
};

extern void interval_tally(const ProjectedYear *year, double *tally);
extern void interval_measures(const AgeGrid *grid, const double *tally, const ProjectedYear *year,
							  double *measures);

#endif
