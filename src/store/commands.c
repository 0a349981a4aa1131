/* refresh(), is_stale(), grant_read() and drop_projection() */
#include "postgres.h"

#include "utils/builtins.h"

#include "store/commands.h"
#include "store/dependants.h"
#include "store/layout.h"
#include "store/refresh.h"

/* PostgreSQL would cut a long one short, and two could then be the same. */
char *
name_argument(FunctionCallInfo fcinfo, int position, const char *name)
{
	char *value = text_argument(fcinfo, position, name);

	if (value[0] == '\0' || strlen(value) >= NAMEDATALEN)
		ereport(ERROR, errcode(ERRCODE_INVALID_NAME),
				errmsg("argument \"%s\" cannot be \"%s\"", name, value),
				errhint("A name has from 1 to %d bytes.", NAMEDATALEN - 1));
	return value;
}

bool
flag_argument(FunctionCallInfo fcinfo, int position, const char *name)
{
	if (PG_ARGISNULL(position))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("argument \"%s\" must not be NULL", name), errhint("Give true or false."));
	return PG_GETARG_BOOL(position);
}

static Store *
own_store_argument(FunctionCallInfo fcinfo)
{
	Store *store = store_named(name_argument(fcinfo, 0, "name"));

	store_require_mine(store);
	return store;
}

PG_FUNCTION_INFO_V1(popproj_refresh);

Datum
popproj_refresh(PG_FUNCTION_ARGS)
{
	Store *store = own_store_argument(fcinfo);
	const Occasion occasion = flag_argument(fcinfo, 1, "force") ? FORCED : ROUTINE;
	bool refreshed;

	store_lock(store);
	store_enter(store);
	refreshed = store_refresh(store, occasion);
	store_leave(store);
	return CStringGetTextDatum(outcome_of(refreshed));
}

PG_FUNCTION_INFO_V1(popproj_is_stale);

Datum
popproj_is_stale(PG_FUNCTION_ARGS)
{
	Store *store = own_store_argument(fcinfo);
	bool stale;

	store_enter(store);
	stale = store_is_stale(store);
	store_leave(store);
	PG_RETURN_BOOL(stale);
}

PG_FUNCTION_INFO_V1(popproj_grant_read);

Datum
popproj_grant_read(PG_FUNCTION_ARGS)
{
	Store *store = own_store_argument(fcinfo);
	const char *role = name_argument(fcinfo, 1, "role");

	store_enter(store);
	layout_grant_read(store, role);
	store_leave(store);
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(popproj_drop_projection);

Datum
popproj_drop_projection(PG_FUNCTION_ARGS)
{
	Store *store = own_store_argument(fcinfo);
	const List *dependants = dependants_of(store);

	if (dependants != NIL)
		ereport(ERROR, errcode(ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST),
				errmsg("stored projection \"%s\" reads the results of \"%s\"",
					   ((const Store *) linitial(dependants))->name, store->name),
				errhint("Drop that one first, or give it another source."));
	store_lock(store);
	store_enter(store);
	layout_drop(store);
	store_leave(store);
	PG_RETURN_VOID();
}
