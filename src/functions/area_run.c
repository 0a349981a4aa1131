/* One scenario and area on its way through the years.  Nothing is allocated in a step. */
#include "postgres.h"

#include "functions/area_run.h"

static void
find_rates(AreaRun *run, int year, YearRates *rates)
{
	rates->year = year;
	assumed_in_year(&run->area.assumed, year, &rates->levels);
	area_rates_in_year(&run->area, rates);
}

/* Start in the base year, from the area's rows of the census. */
AreaRun *
area_run_begin(const Projection *projection, const Scenario *scenario, Group census)
{
	AreaRun *run = palloc(sizeof(AreaRun));

	area_rates_begin(projection, scenario, census.series->key.area, &run->area);
	run->key = run->area.key;
	run->key.year = projection->base_year;
	run->now = 0;
	find_rates(run, run->key.year, &run->rates[0]);
	base_population(projection, census, run->rates[0].survivors, &run->population[0]);
	return run;
}

/* Find the rates at the end of the coming step, and its migrants. */
void
area_run_prepare_step(AreaRun *run)
{
	static const double weights[] = {
		[RATES_AT_START] = 0.0, [RATES_AT_MIDDLE] = 0.5, [RATES_AT_END] = 1.0};
	const ProjectionOptions *options = &run->area.projection->options;
	YearRates *next = &run->rates[1 - run->now];

	find_rates(run, run->key.year + options->rules.years, next);
	area_migrants(&run->area, &run->rates[run->now], next, weights[options->rates_at],
				  &run->population[run->now], &run->migrants);
}

static void
report_overdraft(const AreaRun *run, const Overdraft *overdraft)
{
	const Projection *projection = run->area.projection;
	Place place = {.key = run->key, .grid = &projection->grid, .group = overdraft->group};

	place.key.sex = overdraft->sex;
	if (projection->options.refuses_overdraft)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("%.6g more people are to leave than there are", overdraft->persons),
				errplace(place),
				errhint("Lower the emigration, change its age pattern, or set option overdrawn "
						"to cap."));
	report_repair(projection->call, WARNING, place,
				  "emigration was cut by %.6g people, who were not there to leave",
				  overdraft->persons);
}

void
area_run_take_step(AreaRun *run)
{
	const ProjectionOptions *options = &run->area.projection->options;
	const int start = run->now;
	const int end = 1 - start;
	const StepRates *rates = &run->rates[options->rates_at == RATES_AT_END ? end : start].step;
	StepRates mean;
	Overdraft overdraft;

	if (options->rates_at == RATES_AT_MIDDLE)
	{
		step_rates_mean(&options->rules, &run->rates[start].step, &run->rates[end].step, &mean);
		rates = &mean;
	}
	run->now = end;
	run->key.year += options->rules.years;
	if (!project_step(&options->rules, rates, &run->population[start], &run->migrants,
					  &run->population[end], &run->events, &overdraft))
		report_overdraft(run, &overdraft);
}

ProjectedYear
area_run_year(const AreaRun *run)
{
	const Projection *projection = run->area.projection;
	const bool stepped = run->key.year > projection->base_year;

	return (ProjectedYear){.rules = &projection->options.rules,
						   .grid = &projection->grid,
						   .population = &run->population[run->now],
						   .previous = stepped ? &run->population[1 - run->now] : NULL,
						   .events = stepped ? &run->events : NULL,
						   .rates = &run->rates[run->now].step,
						   .life_table_grid = &projection->life_table_grid,
						   .survivors = run->rates[run->now].survivors};
}
