/* model_life_table(model, sex, e0, imr, u5mr): one family's table at a level. */
#include "postgres.h"

#include "demography/life_table_ages.h"
#include "demography/roots.h"
#include "functions/arguments.h"
#include "functions/life_table.h"

/* The search for the e0 at which a family meets an index, on the wanted ages. */
typedef struct ModelRequest
{
	Sex sex;
	AgeGrid grid;
	ModelLadder *ladders; /* for each sex */
	MortalityIndex index;
	double target;
	LifeTable table;
} ModelRequest;

static bool
table_of_one_sex(const ModelRequest *request, Sex sex, double e0, LifeTable *table)
{
	const Model *model = &request->ladders[sex].model;
	LifeTable abridged;
	LifeTable single;

	if (!model_life_table(model, INDEX_E0, e0, &abridged))
		return false;
	if (age_grid_refines(&abridged.grid, &request->grid))
		life_table_regroup(&abridged, &request->grid, table);
	else if (life_table_single_ages(&abridged, &model->rules, &single))
		life_table_regroup(&single, &request->grid, table);
	else
		return false;
	return true;
}

/* For both sexes: a cohort of boys and girls whose tables have the same e0. */
static double
gap_at_e0(double e0, void *context)
{
	ModelRequest *request = context;
	LifeTable *table = &request->table;
	LifeTable female;

	if (!table_of_one_sex(request, request->sex == SEX_BOTH ? SEX_MALE : request->sex, e0, table))
		return NAN;
	if (request->sex == SEX_BOTH)
	{
		if (!table_of_one_sex(request, SEX_FEMALE, e0, &female))
			return NAN;
		survivors_blend(table->grid.n, &table->survivors, &female.survivors,
						1.0 / (1.0 + USUAL_SRB), &table->survivors);
		life_table_from_survivors(table);
	}
	return log(mortality_index(&table->grid, &table->survivors, request->index) / request->target);
}

static MortalityStatus
find_table(ModelRequest *request, ModelFamily family, const MortalityLevels *levels)
{
	/* Single ages move e0 a little, so the search reaches past the range. */
	const RootSearch search = {gap_at_e0, request, MODEL_LOWEST_E0 - 0.25, MODEL_HIGHEST_E0 + 0.25,
							   1e-10};
	ModelLadder *ladder = &request->ladders[request->sex == SEX_MALE ? SEX_MALE : SEX_FEMALE];
	SeparationRules rules;
	double e0;

	for (Sex sex = SEX_MALE; sex < N_SEXES; sex++)
		if ((request->sex == sex || request->sex == SEX_BOTH) &&
			!ladder_begin(&request->ladders[sex], family, sex, &request->grid))
			return MORTALITY_OUT_OF_MEMORY;

	request->index = leading_index(levels);
	request->target = levels->of[request->index];
	if (request->index == INDEX_E0
			? !root_near(&search, request->target, 1.0 / request->target, &e0)
			: !root_near(&search, 65.0, -0.05, &e0))
		return out_of_reach(request->index);
	if (count_levels(levels) == 1)
		return MORTALITY_OK;

	rules = ladder->model.rules;
	rules.sex = request->sex;
	return mortality_fit_childhood(ladder, &rules, levels, &request->table);
}

static MortalityLevels
levels_from_arguments(FunctionCallInfo fcinfo)
{
	const MortalityLevels levels = {{
		[INDEX_E0] = number_argument(fcinfo, 2, "e0", MODEL_LOWEST_E0, MODEL_HIGHEST_E0),
		[INDEX_IMR] = number_argument(fcinfo, 3, "imr", LEAST_PER_1000, 1000.0) / 1000.0,
		[INDEX_U5MR] = number_argument(fcinfo, 4, "u5mr", LEAST_PER_1000, 1000.0) / 1000.0,
	}};

	if (count_levels(&levels) == 0)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("a model life table needs a level of mortality"),
				errhint("Give e0, imr or u5mr, as in e0 => 65."));
	return levels;
}

PG_FUNCTION_INFO_V1(popproj_model_life_table);

Datum
popproj_model_life_table(PG_FUNCTION_ARGS)
{
	static const char *const ages[] = {"abridged", "single", NULL};
	Call *call = call_from_sql(fcinfo, "model_life_table");
	const bool single = option_choice(&call->options, "ages", ages) != 0;
	const int max_age = option_int(&call->options, "max_age", 100, 10, OLDEST_AGE);
	const ModelFamily family = choice_argument(fcinfo, 0, "model", model_family_names);
	const MortalityLevels levels = levels_from_arguments(fcinfo);
	ModelRequest request = {
		.sex = choice_argument(fcinfo, 1, "sex", sex_names),
		.grid = single ? age_grid_regular(0, 1, max_age) : age_grid_abridged(max_age),
		.ladders = palloc(N_SEXES * sizeof(ModelLadder)),
	};
	Place place = {.source = psprintf("model \"%s\"", model_family_names[family]),
				   .key = KEY_FOR_ALL};

	place.key.sex = request.sex;
	options_check(&call->options);
	check_mortality_status(find_table(&request, family, &levels), &levels, place);
	put_life_table(rows_begin(fcinfo, call), &place.key, &request.table);
	call_end(call);
	return (Datum) 0;
}
