/* The key columns of a table: their labels read and ranked, and its rows in their order. */
#include "postgres.h"

#include "miscadmin.h"
#include "parser/scansup.h"

#include "source/keys.h"

/* A copy without blanks at its ends; NULL if nothing is left. */
char *
trimmed(const char *label)
{
	size_t length;

	while (scanner_isspace(*label))
		label++;
	length = strlen(label);
	while (length > 0 && scanner_isspace(label[length - 1]))
		length--;
	return length > 0 ? pnstrdup(label, length) : NULL;
}

static KeyValue
value_for_all(int key)
{
	return (KeyValue){.number = key == BY_SEX ? SEX_BOTH : NO_YEAR};
}

static KeyValue
read_label(const Table *table, const Column *column, int key, const char *label)
{
	KeyValue value = value_for_all(key);
	const char *hint = NULL;
	Sex sex = SEX_BOTH;

	value.label = trimmed(label);
	if (value.label == NULL)
		return value;

	if (key == AGE_KEY && !read_age_label(value.label, &value.age))
		hint = "Write ages from 0 to 130 as in 0, 1-4 and 85+.";
	else if (key == BY_SEX && !read_sex_label(value.label, &sex))
		hint = "Write male, female or both.";
	else if (key == BY_YEAR && !read_year_label(value.label, &value.number))
		hint = "Write a whole year from 0 to 9999.";
	if (hint)
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("cannot read \"%s\" in column \"%s\"", value.label, column->name),
				errdetail("In %s.", table->title), errhint("%s", hint));

	if (key == BY_SEX)
		value.number = sex;
	else if (key < BY_YEAR)
		value.name = value.label;
	return value;
}

typedef struct CodedValue
{
	KeyValue value;
	int32 code;
} CodedValue;

static int
compare_values(const void *left, const void *right)
{
	const KeyValue *a = left;
	const KeyValue *b = right;

	if (a->number != b->number)
		return a->number < b->number ? -1 : 1;
	if (a->age.first != b->age.first)
		return a->age.first - b->age.first;
	if (a->age.kind != b->age.kind)
		return (int) a->age.kind - (int) b->age.kind;
	if (a->age.last != b->age.last)
		return a->age.last - b->age.last;
	return name_compare(a->name, b->name);
}

/* Results write these words for a key that is absent, and must chain. */
static bool
only_says_all(const CodedValue *coded, int n)
{
	for (int i = 0; i < n; i++)
	{
		const char *name = coded[i].value.name;

		if (name && strcmp(name, "default") != 0 && strcmp(name, "all") != 0 &&
			strcmp(name, "both") != 0)
			return false;
	}
	return true;
}

static void
rank_labels(const Table *table, Column *column, int key, KeyColumn *out)
{
	const int n = column ? column->n_labels + 1 : 1;
	CodedValue *coded = palloc_extended(n * sizeof(CodedValue), MCXT_ALLOC_HUGE);

	coded[0] = (CodedValue){value_for_all(key), NULL_CODE};
	for (int32 code = 0; code < n - 1; code++)
	{
		CHECK_FOR_INTERRUPTS();
		coded[code + 1] = (CodedValue){read_label(table, column, key, column->labels[code]), code};
	}
	*out = (KeyColumn){.n_ranks = 1};
	out->values = palloc_extended(n * sizeof(KeyValue), MCXT_ALLOC_HUGE);
	out->values[0] = coded[0].value;
	if (column == NULL || (key < BY_YEAR && only_says_all(coded, n)))
		return;

	qsort(coded, n, sizeof(CodedValue), compare_values);
	out->codes = column->codes;
	out->rank_of_code = (int *) palloc(n * sizeof(int)) - NULL_CODE;
	out->n_ranks = 0;
	for (int i = 0; i < n; i++)
	{
		if (i == 0 || compare_values(&coded[i - 1], &coded[i]) != 0)
			out->values[out->n_ranks++] = coded[i].value;
		out->rank_of_code[coded[i].code] = out->n_ranks - 1;
	}
}

/* Fill N_KEYS columns.  The names, which outlive the table, go into name_memory. */
void
read_keys(const Table *table, const Roles *roles, MemoryContext name_memory, KeyColumn *keys)
{
	for (int key = 0; key < N_KEYS; key++)
	{
		if (roles->keys[key])
			column_make_labels(table, roles->keys[key]);
		rank_labels(table, roles->keys[key], key, &keys[key]);
		for (int rank = 0; rank < keys[key].n_ranks; rank++)
			if (keys[key].values[rank].name)
				keys[key].values[rank].name =
					MemoryContextStrdup(name_memory, keys[key].values[rank].name);
	}
}

static const KeyValue *
value_in_row(const KeyColumn *key, int row)
{
	return &key->values[key_rank(key, row)];
}

Key
key_of_row(const KeyColumn *keys, int row)
{
	return (Key){
		value_in_row(&keys[BY_SCENARIO], row)->name, value_in_row(&keys[BY_AREA], row)->name,
		value_in_row(&keys[BY_CATEGORY], row)->name, value_in_row(&keys[BY_YEAR], row)->number,
		(Sex) value_in_row(&keys[BY_SEX], row)->number};
}

/* Reorder rows (NULL for their own order) by a digit each, keeping ties as they are. */
static int32 *
counting_sort(int n_rows, const int32 *rows, const int32 *digits, int n_digits)
{
	int32 *next =
		palloc_extended((n_digits + 1) * sizeof(int32), MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	int32 *sorted = palloc(n_rows * sizeof(int32));

	for (int row = 0; row < n_rows; row++)
		next[digits[row] + 1]++;
	for (int digit = 1; digit < n_digits; digit++)
		next[digit] += next[digit - 1];
	for (int i = 0; i < n_rows; i++)
	{
		const int32 row = rows ? rows[i] : i;

		CHECK_FOR_INTERRUPTS();
		sorted[next[digits[row]]++] = row;
	}
	pfree(next);
	return sorted;
}

/*
 * A radix sort on the ranks, last key first.  Neighbouring keys share a digit
 * while their combinations are few, so that a full table takes a single pass.
 */
int32 *
rows_in_key_order(const KeyColumn *keys, int n_rows)
{
	const int64 max_digits = Max(3 * (int64) n_rows, 1024);
	int32 *digits = palloc(n_rows * sizeof(int32));
	int32 *rows = NULL;
	int key = N_KEYS - 1;

	while (key >= 0)
	{
		int n_digits = 1;

		memset(digits, 0, n_rows * sizeof(int32));
		do
		{
			for (int row = 0; keys[key].codes && row < n_rows; row++)
				digits[row] += n_digits * key_rank(&keys[key], row);
			n_digits *= keys[key--].n_ranks;
		} while (key >= 0 && (int64) n_digits * keys[key].n_ranks <= max_digits);
		rows = counting_sort(n_rows, rows, digits, n_digits);
	}
	pfree(digits);
	return rows;
}
