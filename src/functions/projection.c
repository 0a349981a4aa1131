/* A projection: its sources and settings, and the run through its scenarios and areas. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "functions/area_run.h"
#include "source/fertility.h"
#include "source/migration.h"

static void
refuse_if_given(bool given, const char *what)
{
	if (given)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("%s is not supported", what),
				errhint("Leave it out."));
}

static StepRules
step_rules(Options *options)
{
	static const char *const timings[] = {"even", "end", NULL};
	const int step = option_int(options, "step", 1, 1, 5);
	const int max_age = option_int(options, "max_age", 100, END_FERTILE_AGE, OLDEST_AGE);

	if (step != 1 && step != 5)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("option \"step\" must be 1 or 5"),
				errhint("For other intervals, project by single years and select those you want."));
	if (max_age % step != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("option \"max_age\" must be a multiple of the step"),
				errhint("Use %d, or a step of 1.", max_age - max_age % step));
	return (StepRules){step, max_age / step + 1, option_choice(options, "migrants_at", timings)};
}

static ProjectionOptions
projection_options(Call *call)
{
	static const char *const rates_at[] = {"middle", "end", "start", NULL};
	static const char *const overdrawn[] = {"cap", "error", NULL};
	Options *given = &call->options;
	ProjectionOptions options;

	options.rules = step_rules(given);
	options.rates_at = option_choice(given, "rates_at", rates_at);
	options.split_ages = option_choice(given, "split_ages", split_method_names);
	options.fertility_region = option_choice(given, "fertility_region", fertility_region_names);
	options.migration_pattern = option_choice(given, "migration_pattern", migration_model_names);
	options.converge_by = option_int(given, "converge_by", NO_YEAR, FIRST_YEAR, LAST_YEAR);
	options.refuses_overdraft = option_choice(given, "overdrawn", overdrawn) != 0;
	options.life_tables = life_table_options(call);
	options.assumptions = assumption_options(call);
	refuse_if_given(option_texts(given, "variants") != NIL, "option \"variants\"");
	call_offer_skipping(call);
	return options;
}

static const Source *
read_if_given(Call *call, Table *table, const SourceSpec *spec)
{
	return table ? source_read(call, table, spec) : NULL;
}

/* Ask for any options of your own first.  The tables are used up. */
Projection *
projection_begin(Call *call, const ProjectionArguments *arguments)
{
	Projection *projection = palloc0(sizeof(Projection));
	const StepRules *rules = &projection->options.rules;
	int max_age;

	refuse_if_given(arguments->flows != NULL, "argument \"flows\"");
	refuse_if_given(arguments->control != NULL, "argument \"control\"");
	projection->call = call;
	projection->options = projection_options(call);
	max_age = (rules->n_ages - 1) * rules->years;
	projection->grid = age_grid_regular(0, rules->years, max_age);
	projection->life_table_grid = rules->years == 1 ? projection->grid : age_grid_abridged(max_age);

	projection->census = source_read(call, arguments->census, &population_by_age_spec);
	projection->assumptions = read_if_given(call, arguments->assumptions, &assumptions_spec);
	projection->fertility = read_if_given(call, arguments->fertility, &fertility_spec);
	projection->mortality = read_if_given(call, arguments->mortality, &mortality_spec);
	projection->migration = read_if_given(call, arguments->migration, &migration_spec);
	projection_find_scope(projection, arguments->base_year, arguments->end_year);
	area_rates_prepare(projection, arguments->model);
	return projection;
}

typedef struct Task
{
	Projection *projection;
	const Scenario *scenario;
	Group census;
	ProjectionSink sink; /* NULL in a rehearsal */
	void *context;
} Task;

static void
run_area(void *context)
{
	const Task *task = context;
	AreaRun *run = area_run_begin(task->projection, task->scenario, task->census);

	for (;;)
	{
		const ProjectedYear year = area_run_year(run);

		CHECK_FOR_INTERRUPTS();
		if (task->sink)
			task->sink(&run->key, &year, task->context);
		if (run->key.year == task->projection->end_year)
			break;
		area_run_prepare_step(run);
		area_run_take_step(run);
	}
}

/* One area at a time, so that memory does not grow with the result. */
static void
run_areas(Task task)
{
	const Projection *projection = task.projection;
	Call *call = projection->call;
	MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "popproj area", 128 * 1024,
												 128 * 1024, ALLOCSET_DEFAULT_MAXSIZE);
	MemoryContext outer = MemoryContextSwitchTo(memory);

	for (int s = 0; s < projection->n_scenarios; s++)
		for (int a = 0; a < projection->scenarios[s].n_areas; a++)
		{
			task.scenario = &projection->scenarios[s];
			task.census = task.scenario->areas[a];
			if (call->rehearsing)
				call_attempt(call, task.census.series->key.area, run_area, &task);
			else if (!call_has_skipped(call, task.census.series->key.area))
				run_area(&task);
			MemoryContextReset(memory);
		}
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(memory);
}

void
projection_run(Projection *projection, ProjectionSink sink, void *context)
{
	Call *call = projection->call;

	if (call->skips_failing_areas)
	{
		call->rehearsing = true;
		run_areas((Task){.projection = projection});
		call->rehearsing = false;
	}
	run_areas((Task){.projection = projection, .sink = sink, .context = context});
}
