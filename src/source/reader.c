/*
 * The one reader.  It finds a table's columns, sorts its rows by their keys,
 * and makes a checked series of each run of rows that differ only in age.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "source/age_grid.h"

typedef struct Reader
{
	const Table *table;
	Source *source;
	MemoryContext source_memory;
	Roles roles;
	KeyColumn keys[N_KEYS];
	const int32 *rows; /* in key order */

	Series *series;			/* the one being read */
	const Series *previous; /* the last one that was, or NULL */
} Reader;

static int
age_rank(const Reader *reader, const Series *series, int i)
{
	return key_rank(&reader->keys[AGE_KEY], reader->rows[series->first + i]);
}

/* The column most likely to be a key that the reader does not know of. */
static const Column *
differing_column(const Reader *reader, int row, int other_row)
{
	const Column *found = NULL;

	for (int i = 0; i < reader->table->n_columns; i++)
	{
		const Column *column = &reader->table->columns[i];

		if (name_compare(column_text(column, row), column_text(column, other_row)) == 0)
			continue;
		if (!column_has_role(&reader->roles, reader->source->spec, column))
			return column;
		found = found ? found : column;
	}
	return found;
}

static _Noreturn void
refuse_duplicate(const Reader *reader, int i)
{
	const Series *series = reader->series;
	const int row = reader->rows[series->first + i - 1];
	const int other_row = reader->rows[series->first + i];
	const Column *column = differing_column(reader, row, other_row);
	const char *age = reader->keys[AGE_KEY].values[age_rank(reader, series, i)].label;
	const char *one = column ? column_text(column, row) : NULL;
	const char *other = column ? column_text(column, other_row) : NULL;

	ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
			age ? errmsg("two rows have the same keys, at age %s", age)
				: errmsg("two rows have the same keys"),
			column ? errdetail("%s They differ in column \"%s\": %s and %s.",
							   place_text(at_series(series)), column->name, one ? one : "NULL",
							   other ? other : "NULL")
				   : errdetail("%s They are alike in every column.", place_text(at_series(series))),
			errhint("In the source query, keep one of them, add them up with GROUP BY, or name "
					"the column that tells them apart \"area\" or \"scenario\"."));
}

static bool
has_ages_of_previous(const Reader *reader)
{
	if (reader->previous == NULL || reader->previous->n != reader->series->n)
		return false;
	for (int i = 0; i < reader->series->n; i++)
		if (age_rank(reader, reader->series, i) != age_rank(reader, reader->previous, i))
			return false;
	return true;
}

static const AgeGrid *
read_grid(const Reader *reader)
{
	const Series *series = reader->series;
	const KeyValue **ages;
	const AgeGrid *grid;
	MemoryContext outer;

	if (has_ages_of_previous(reader))
		return reader->previous->grid;

	ages = palloc(series->n * sizeof(KeyValue *));
	for (int i = 0; i < series->n; i++)
	{
		ages[i] = &reader->keys[AGE_KEY].values[age_rank(reader, series, i)];
		if (i > 0 && ages[i] == ages[i - 1])
			refuse_duplicate(reader, i);
	}
	outer = MemoryContextSwitchTo(reader->source_memory);
	grid = grid_from_labels(series, ages);
	MemoryContextSwitchTo(outer);
	pfree(ages);
	return grid;
}

static double
number_from_text(const Series *series, int group, const Column *column, int row)
{
	char *text = column_text(column, row) ? trimmed(column_text(column, row)) : NULL;
	double number;

	if (text == NULL)
		return ABSENT;
	if (!read_number(text, &number))
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("cannot read \"%s\" in column \"%s\" as a number", text, column->name),
				errplace(at_cell(series, group)),
				errhint("Write numbers with a decimal point and no thousands marks."));
	pfree(text);
	return number;
}

static _Noreturn void
refuse_value(const Series *series, int group, const Measure *measure, double value)
{
	const char *hint = measure->hint ? measure->hint : "Correct the figure in the source.";

	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			!isfinite(value) ? errmsg("%s must be a finite number, not %g", measure->name, value)
				: value < 0.0 && measure->min == 0.0
				? errmsg("%s must not be negative, but is %g", measure->name, value)
				: errmsg("%s must be from %g to %g, but is %g", measure->name, measure->min,
						 measure->max, value),
			errplace(at_cell(series, group)), errhint("%s", hint));
}

static void
read_values(const Reader *reader, int position)
{
	Series *series = reader->series;
	const SourceSpec *spec = reader->source->spec;
	const Measure *measure = &spec->measures[position];
	const Column *column = reader->roles.measures[position];
	double *values = reader->source->values[position] + series->first;
	int n_absent = 0;

	for (int i = 0; i < series->n; i++)
	{
		const int row = reader->rows[series->first + i];

		values[i] =
			column->numbers ? column->numbers[row] : number_from_text(series, i, column, row);
		if (values[i] >= measure->min && values[i] <= measure->max)
			continue;
		if (!is_absent(values[i]))
			refuse_value(series, i, measure, values[i]);
		n_absent++;
	}
	if (n_absent < series->n)
		series->given |= MEASURE(position);
	if (n_absent > 0 && (spec->required & MEASURE(position)))
		series_require(series, position, series->n);
}

static void
read_series(void *context)
{
	Reader *reader = context;

	reader->series->grid = read_grid(reader);
	for (int position = 0; position < reader->source->spec->n_measures; position++)
		if (reader->roles.measures[position])
			read_values(reader, position);
}

static inline bool
differ_only_in_age(const KeyColumn *keys, int row, int other_row)
{
	for (int key = BY_SEX; key >= 0; key--)
		if (keys[key].codes && keys[key].codes[row] != keys[key].codes[other_row] &&
			key_rank(&keys[key], row) != key_rank(&keys[key], other_row))
			return false;
	return true;
}

/* Fill in the number of rows in each series, and return the number of series. */
static int
count_series(const Reader *reader, int32 *lengths)
{
	int n = 0;

	for (int i = 0; i < reader->table->n_rows; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i > 0 && differ_only_in_age(reader->keys, reader->rows[i - 1], reader->rows[i]))
			lengths[n - 1]++;
		else
			lengths[n++] = 1;
	}
	return n;
}

static Source *
begin_source(const Reader *reader, const SourceSpec *spec, int n_series)
{
	MemoryContext memory = reader->source_memory;
	Source *source = MemoryContextAllocZero(memory, sizeof(Source));

	source->title = reader->table->title;
	source->spec = spec;
	source->series = MemoryContextAllocHuge(memory, n_series * sizeof(Series));
	source->values = MemoryContextAllocZero(memory, spec->n_measures * sizeof(double *));
	for (int position = 0; position < spec->n_measures; position++)
		if (reader->roles.measures[position])
			source->values[position] =
				MemoryContextAlloc(memory, reader->table->n_rows * sizeof(double));
	return source;
}

Source *
source_read(Call *call, Table *table, const SourceSpec *spec)
{
	Reader reader = {.table = table, .source_memory = MemoryContextSwitchTo(table->memory)};
	int32 *lengths = palloc(table->n_rows * sizeof(int32));
	Source *source;
	int n_series;

	options_check(&call->options);
	find_roles(call, table, spec, &reader.roles);
	if (table->n_rows == 0)
		ereport(ERROR, errcode(ERRCODE_NO_DATA_FOUND), errmsg("source has no rows"),
				errdetail("In %s.", table->title),
				errhint("Load the table, or check the conditions of the source query."));
	read_keys(table, &reader.roles, reader.source_memory, reader.keys);
	reader.rows = rows_in_key_order(reader.keys, table->n_rows);
	n_series = count_series(&reader, lengths);
	reader.source = source = begin_source(&reader, spec, n_series);

	for (int i = 0, first = 0; i < n_series; first += lengths[i++])
	{
		CHECK_FOR_INTERRUPTS();
		reader.series = &source->series[source->n_series];
		*reader.series = (Series){.key = key_of_row(reader.keys, reader.rows[first]),
								  .source = source,
								  .n = lengths[i],
								  .first = first};
		if (!call_attempt(call, reader.series->key.area, read_series, &reader))
			continue;
		source->given |= reader.series->given;
		source->n_series++;
		reader.previous = reader.series;
	}

	MemoryContextSwitchTo(reader.source_memory);
	MemoryContextDelete(table->memory);
	return source;
}
