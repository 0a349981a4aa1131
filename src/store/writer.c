/* Adding a run's rows to one of its tables, in batches, as COPY does. */
#include "postgres.h"

#include "access/heapam.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "functions/rows.h"
#include "functions/version.h"
#include "store/by_age.h"
#include "store/writer.h"

#define BATCH_ROWS 128
#define NO_COLUMN (-1)

struct Writer
{
	const Store *store;
	int run;
	Relation table;
	TupleDesc descriptor;
	ResultRelInfo *target;
	EState *executor;
	BulkInsertState bulk;

	MemoryContext row_memory;
	Key key;
	Datum *values;
	bool *nulls;

	int n_waiting;
	TupleTableSlot *waiting[BATCH_ROWS];
};

Writer *
writer_open(const Store *store, const char *table, int run)
{
	Writer *writer = palloc0(sizeof(Writer));

	require_current_library();
	writer->store = store;
	writer->run = run;
	writer->table = store_open_table(store, table);
	writer->descriptor = CreateTupleDescCopy(RelationGetDescr(writer->table));
	writer->target = makeNode(ResultRelInfo);
	InitResultRelInfo(writer->target, writer->table, 0, NULL, 0);
	ExecOpenIndices(writer->target, false);
	writer->executor = CreateExecutorState();
	writer->bulk = GetBulkInsertState();

	writer->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "popproj stored row", ALLOCSET_DEFAULT_SIZES);
	writer->values = palloc0(writer->descriptor->natts * sizeof(Datum));
	writer->nulls = palloc(writer->descriptor->natts * sizeof(bool));
	for (int i = 0; i < BATCH_ROWS; i++)
		writer->waiting[i] = MakeSingleTupleTableSlot(writer->descriptor, &TTSOpsHeapTuple);
	return writer;
}

static int
find_column(const Writer *writer, const char *name, Oid type)
{
	for (int i = 0; i < writer->descriptor->natts; i++)
	{
		const Form_pg_attribute column = TupleDescAttr(writer->descriptor, i);

		if (NameStr(column->attname)[0] != name[0] || strcmp(NameStr(column->attname), name) != 0)
			continue;
		if (column->atttypid != type)
			store_damaged(writer->store,
						  psprintf("Column \"%s\" of table \"%s\" is not of type %s.", name,
								   RelationGetRelationName(writer->table), format_type_be(type)));
		return i;
	}
	return NO_COLUMN;
}

static void
set_column(Writer *writer, const char *name, Oid type, Datum value)
{
	const int column = find_column(writer, name, type);

	if (column == NO_COLUMN)
		return;
	writer->values[column] = value;
	writer->nulls[column] = false;
}

void
writer_set_text(Writer *writer, const char *column, const char *value)
{
	MemoryContext outer = MemoryContextSwitchTo(writer->row_memory);

	set_column(writer, column, TEXTOID, CStringGetTextDatum(value));
	MemoryContextSwitchTo(outer);
}

void
writer_set_int(Writer *writer, const char *column, int value)
{
	set_column(writer, column, INT4OID, Int32GetDatum(value));
}

void
writer_set_key(Writer *writer, const Key *key)
{
	writer->key = *key;
	memset(writer->nulls, true, writer->descriptor->natts * sizeof(bool));
	writer_set_int(writer, "run", writer->run);
	writer_set_text(writer, "scenario", key->scenario ? key->scenario : DEFAULT_SCENARIO);
	writer_set_text(writer, "area", key->area ? key->area : ALL_AREAS);
	writer_set_int(writer, "year", key->year);
	writer_set_text(writer, "sex", sex_names[key->sex]);
}

void
writer_set_grid(Writer *writer, const AgeGrid *grid)
{
	MemoryContext outer = MemoryContextSwitchTo(writer->row_memory);

	set_column(writer, "age_widths", INT2ARRAYOID, PointerGetDatum(age_widths_of(grid)));
	MemoryContextSwitchTo(outer);
}

static _Noreturn void
refuse_figure(const Writer *writer, const char *column)
{
	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("%s is not a finite number", column), errplace(((Place){.key = writer->key})),
			errhint("Look for extreme figures in the sources."));
}

/* construct_array() would take the elements one by one, which is most of the cost of a row. */
static void
set_slice(Writer *writer, const char *column, int first, int end, const double *figures)
{
	const int n = end - first;
	const int n_dimensions = n > 0;
	const Size size = ARR_OVERHEAD_NONULLS(n_dimensions) + n * sizeof(double);
	ArrayType *array = MemoryContextAllocZero(writer->row_memory, size);

	/* The sum is finite only if every figure is. */
	if (!isfinite(vector_sum(n, figures + first)))
		refuse_figure(writer, column);
	SET_VARSIZE(array, size);
	array->ndim = n_dimensions;
	array->elemtype = FLOAT8OID;
	if (n > 0)
	{
		ARR_DIMS(array)[0] = n;
		ARR_LBOUND(array)[0] = first + 1;

		/* Adding to zero turns -0 into 0. */
		vector_add_scaled(n, 1.0, figures + first, (double *) ARR_DATA_PTR(array));
	}
	set_column(writer, column, FLOAT8ARRAYOID, PointerGetDatum(array));
}

void
writer_set_array(Writer *writer, const char *column, int n, const double *figures)
{
	set_slice(writer, column, 0, n, figures);
}

void
writer_set_sparse(Writer *writer, const char *column, int n, const double *figures)
{
	int first = 0;

	while (n > 0 && figures[n - 1] == 0.0)
		n--;
	while (first < n && figures[first] == 0.0)
		first++;
	set_slice(writer, column, first, n, figures);
}

void
writer_set_figures(Writer *writer, int n, const double *figures)
{
	const double *end = figures + n;
	MemoryContext outer = MemoryContextSwitchTo(writer->row_memory);

	for (int i = 0; i < writer->descriptor->natts && figures < end; i++)
	{
		const Form_pg_attribute column = TupleDescAttr(writer->descriptor, i);

		/* Every later figure would land in the wrong column. */
		if (column->attisdropped)
			store_damaged(writer->store,
						  psprintf("A column of table \"%s\" was dropped.",
								   RelationGetRelationName(writer->table)));
		if (column->atttypid != FLOAT8OID)
			continue;
		if (!isfinite(*figures) && !is_absent(*figures))
			refuse_figure(writer, NameStr(column->attname));
		writer->nulls[i] = is_absent(*figures);
		writer->values[i] = Float8GetDatum(*figures++ + 0.0);
	}
	MemoryContextSwitchTo(outer);
}

static void
insert_index_entries(Writer *writer, TupleTableSlot *row)
{
#if PG_VERSION_NUM >= 160000
	ExecInsertIndexTuples(writer->target, row, writer->executor, false, false, NULL, NIL, false);
#else
	ExecInsertIndexTuples(writer->target, row, writer->executor, false, false, NULL, NIL);
#endif
}

static void
flush(Writer *writer)
{
	MemoryContext outer = MemoryContextSwitchTo(GetPerTupleMemoryContext(writer->executor));

	table_multi_insert(writer->table, writer->waiting, writer->n_waiting, GetCurrentCommandId(true),
					   0, writer->bulk);
	for (int i = 0; i < writer->n_waiting; i++)
	{
		insert_index_entries(writer, writer->waiting[i]);
		ExecClearTuple(writer->waiting[i]);
	}
	writer->n_waiting = 0;
	MemoryContextSwitchTo(outer);
	ResetPerTupleExprContext(writer->executor);
}

void
writer_put(Writer *writer)
{
	TupleTableSlot *row = writer->waiting[writer->n_waiting++];
	MemoryContext outer = MemoryContextSwitchTo(row->tts_mcxt);

	ExecStoreHeapTuple(heap_form_tuple(writer->descriptor, writer->values, writer->nulls), row,
					   true);
	MemoryContextSwitchTo(outer);
	MemoryContextReset(writer->row_memory);
	if (writer->n_waiting == BATCH_ROWS)
		flush(writer);
	CHECK_FOR_INTERRUPTS();
}

void
writer_close(Writer *writer)
{
	if (writer->n_waiting > 0)
		flush(writer);
	FreeBulkInsertState(writer->bulk);
	table_finish_bulk_insert(writer->table, 0);
	ExecCloseIndices(writer->target);
	FreeExecutorState(writer->executor);
	table_close(writer->table, NoLock);
}
