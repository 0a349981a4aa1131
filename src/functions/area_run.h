/* One scenario and area on its way through the years. */
#ifndef POPPROJ_AREA_RUN_H
#define POPPROJ_AREA_RUN_H

#include "functions/area_rates.h"
#include "source/population.h"

/* The two ends of a step take turns in each pair, so that nothing is copied. */
typedef struct AreaRun
{
	Key key; /* with the year reached */
	AreaRates area;
	int now; /* that year's place in the pairs */
	YearRates rates[2];
	BySex population[2];
	BySex migrants;	   /* of the coming step, once it is prepared */
	StepEvents events; /* of the last step */
} AreaRun;

extern AreaRun *area_run_begin(const Projection *projection, const Scenario *scenario,
							   Group census);
extern void area_run_prepare_step(AreaRun *run);
extern void area_run_take_step(AreaRun *run);
extern ProjectedYear area_run_year(const AreaRun *run);

/* In base_population.c: put a census on the projection's ages. */
extern void base_population(const Projection *projection, Group census, const Survivors *survivors,
							BySex *base);

#endif
