/* Finding a table's columns by name. */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "source/columns.h"

/* Each key's own name, then its aliases. */
static const char *const key_names[N_KEYS] = {
	[BY_SCENARIO] = "scenario variant",
	[BY_AREA] = "area region geo location country province district county",
	[BY_YEAR] = "year time period",
	[BY_SEX] = "sex gender",
	[AGE_KEY] = "age ages agegrp agegroup age_grp",
};

static bool
is_named(const Column *column, const char *word, size_t length)
{
	return strlen(column->name) == length && pg_strncasecmp(column->name, word, length) == 0;
}

static bool
is_among(const Column *column, const char *words)
{
	while (words && *words != '\0')
	{
		const size_t length = strcspn(words, " ");

		if (is_named(column, words, length))
			return true;
		words += length + strspn(words + length, " ");
	}
	return false;
}

/* The one column with any of these names, or NULL. */
static Column *
sole_column(const Table *table, const char *role, const char *names)
{
	Column *found = NULL;

	for (int i = 0; i < table->n_columns; i++)
	{
		if (!is_among(&table->columns[i], names))
			continue;
		if (found)
			ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
					errmsg("columns \"%s\" and \"%s\" could both be the %s", found->name,
						   table->columns[i].name, role),
					errdetail("In %s.", table->title),
					errhint("In the source query, give the name \"%s\" to just one column.", role));
		found = &table->columns[i];
	}
	return found;
}

static Column *
find_column(const Table *table, const char *name, const char *aliases)
{
	Column *column = sole_column(table, name, name);

	return column ? column : sole_column(table, name, aliases);
}

static Column *
find_key(const Table *table, const char *names)
{
	return names ? find_column(table, pnstrdup(names, strcspn(names, " ")), names) : NULL;
}

static _Noreturn void
refuse_missing(const Table *table, const char *wanted)
{
	StringInfoData names;

	initStringInfo(&names);
	for (int i = 0; i < table->n_columns; i++)
		appendStringInfo(&names, "%s\"%s\"", i > 0 ? ", " : "", table->columns[i].name);
	ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN), errmsg("source has no column %s", wanted),
			errdetail("The columns of %s are: %s.", table->title, names.data),
			errhint("Name the column in a source query, with AS."));
}

static void
find_measures(const Table *table, const SourceSpec *spec, Roles *roles)
{
	StringInfoData wanted;
	bool any = spec->n_measures == 0;

	initStringInfo(&wanted);
	appendStringInfoString(&wanted, "among");
	roles->measures = palloc(spec->n_measures * sizeof(Column *));
	for (int i = 0; i < spec->n_measures; i++)
	{
		const Measure *measure = &spec->measures[i];

		roles->measures[i] = find_column(table, measure->name, measure->aliases);
		if (roles->measures[i] == NULL && (spec->required & MEASURE(i)))
			refuse_missing(table, psprintf("\"%s\"", measure->name));
		any |= roles->measures[i] != NULL;
		if (i <= 8)
			appendStringInfo(&wanted, "%s %s", i > 0 ? "," : "", i < 8 ? measure->name : "...");
	}
	if (!any)
		refuse_missing(table, wanted.data);
}

bool
column_has_role(const Roles *roles, const SourceSpec *spec, const Column *column)
{
	for (int i = 0; i < N_KEYS; i++)
		if (roles->keys[i] == column)
			return true;
	for (int i = 0; i < spec->n_measures; i++)
		if (roles->measures[i] == column)
			return true;
	return false;
}

/* A misspelt assumption would otherwise vanish without a word. */
static void
warn_of_unused_numbers(Call *call, const Table *table, const SourceSpec *spec, const Roles *roles)
{
	StringInfoData unused;

	initStringInfo(&unused);
	for (int i = 0; i < table->n_columns; i++)
		if (table->columns[i].numbers && !column_has_role(roles, spec, &table->columns[i]))
			appendStringInfo(&unused, "%s\"%s\"", unused.len > 0 ? ", " : "",
							 table->columns[i].name);
	if (unused.len > 0)
		report_repair(call, WARNING, (Place){.source = table->title, .key = KEY_FOR_ALL},
					  "numeric columns were not used: %s", unused.data);
}

void
find_roles(Call *call, const Table *table, const SourceSpec *spec, Roles *roles)
{
	for (int key = 0; key < AGE_KEY; key++)
		roles->keys[key] = find_key(table,
									key == BY_CATEGORY ? spec->category_column
										: key == BY_AREA && spec->area_column ? spec->area_column
																			  : key_names[key]);

	/* Results carry both, and only the label says where a group ends. */
	roles->keys[AGE_KEY] = spec->ages == AGES_NONE ? NULL : find_key(table, "age_group");
	if (spec->ages != AGES_NONE && roles->keys[AGE_KEY] == NULL)
		roles->keys[AGE_KEY] = find_key(table, key_names[AGE_KEY]);

	find_measures(table, spec, roles);
	if (spec->ages == AGES_REQUIRED && roles->keys[AGE_KEY] == NULL)
		refuse_missing(table, "\"age\"");
	if (spec->warns_of_unused_numbers)
		warn_of_unused_numbers(call, table, spec, roles);
}
