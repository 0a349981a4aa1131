/* The tables and views in a stored projection's schema. */
#include "postgres.h"

#include "executor/spi.h"
#include "utils/builtins.h"

#include "store/layout.h"

/* With the schema's name as $1: those of its relations that the layout made. */
#define FROM_OWN_RELATIONS \
	"FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace AND n.nspname = $1 " \
	"JOIN (SELECT object, min(step) AS step FROM popproj.stored_layout " \
	"      WHERE kind IN ('any', (SELECT kind FROM @.definition)) GROUP BY object) AS l " \
	"  ON l.object = c.relname "

/* Run the statements that the latest query found, one in each row. */
static void
run_statements_found(void)
{
	ListCell *cell;

	foreach (cell, store_rows())
	{
		const char *statement = ((char **) lfirst(cell))[0];

		if (statement && SPI_execute(statement, false, 0) < 0)
			elog(ERROR, "SPI_execute failed: %s", statement);
	}
}

static int
latest_format(const Store *store)
{
	return pg_strtoint32(store_row(store, "SELECT max(format) FROM popproj.stored_layout")[0]);
}

void
layout_require_known(const Store *store, int format)
{
	if (format > latest_format(store))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("stored projection \"%s\" has format %d, from a later release of popproj",
					   store->name, format),
				errhint("Install that release, and run ALTER EXTENSION popproj UPDATE."));
}

/* With the schema's name as $1, the kind as $2 and the format so far as $3. */
#define NEW_STEPS "FROM popproj.stored_layout WHERE kind IN ('any', $2) AND format > $3::int "
#define FROM_NEW_RELATIONS \
	"FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace AND n.nspname = $1 " \
	"AND c.relname IN (SELECT object " NEW_STEPS ") "

int
layout_upgrade(const Store *store, const Kind *kind, int format)
{
	static const char *const stages[] = {
		"SELECT replace(statements, chr(64), quote_ident($1)) " NEW_STEPS "ORDER BY step",

		"SELECT format('COMMENT ON COLUMN %s.%I IS %L', c.oid::regclass, a.attname, "
		"  (SELECT comment FROM popproj.stored_comments AS s "
		"   WHERE s.name = a.attname AND s.object IN (c.relname, 'any') "
		"   ORDER BY s.object = 'any' LIMIT 1)) " FROM_NEW_RELATIONS
		"JOIN pg_attribute AS a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped "
		"WHERE col_description(c.oid, a.attnum) IS NULL",

		/*
		 * Default privileges would let others attach code that runs as the owner, or
		 * change the figures through a view as simple as totals.
		 */
		"SELECT DISTINCT format('REVOKE %s ON %s FROM %s', p.privilege_type, c.oid::regclass, "
		"  CASE p.grantee WHEN 0 THEN 'PUBLIC' ELSE p.grantee::regrole::text END) " //
		FROM_NEW_RELATIONS "CROSS JOIN aclexplode(c.relacl) AS p "
		"WHERE p.grantee <> c.relowner AND (c.relkind = 'r' OR p.privilege_type <> 'SELECT')"};

	for (size_t i = 0; i < lengthof(stages); i++)
	{
		store_execute(store, stages[i], 3, store->name, kind->name, psprintf("%d", format));
		run_statements_found();
	}
	return latest_format(store);
}

void
layout_grant_read(const Store *store, const char *role)
{
	store_execute(store,
				  "SELECT format('GRANT USAGE ON SCHEMA %I TO %I', $1, $2) UNION ALL "
				  "SELECT format('GRANT SELECT ON %s TO %I', c.oid::regclass, $2) " //
				  FROM_OWN_RELATIONS "WHERE c.relkind = 'v'",
				  2, store->name, role);
	run_statements_found();
}

/* Never CASCADE: the user's own objects are not ours to drop. */
void
layout_drop(const Store *store)
{
	store_execute(
		store,
		"SELECT format('DROP %s %s', CASE c.relkind WHEN 'v' THEN 'VIEW' ELSE 'TABLE' END,"
		"  string_agg(c.oid::regclass::text, ', ' ORDER BY l.step DESC)) " //
		FROM_OWN_RELATIONS "GROUP BY c.relkind ORDER BY c.relkind DESC",
		1, store->name);
	run_statements_found();

	if (schema_is_empty(store->schema))
		store_execute(store, "DROP SCHEMA @", 0);
	else
		ereport(NOTICE,
				errmsg("schema \"%s\" was kept, since it holds other objects", store->name));
}
