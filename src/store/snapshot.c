/*
 * Whether the active snapshot shows the tables that were read as they really were.
 *
 * To a snapshot from before a loader truncated or swapped it, a table looks empty.
 * Partitions, and tables that a function reads, are not known until they are read;
 * but reading leaves a lock, and such a load leaves a new row in pg_class.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "store/snapshot.h"

static bool
is_newer_table(Oid relation)
{
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
	TransactionId writer;
	char kind;

	if (!HeapTupleIsValid(row))
		return false;
	writer = HeapTupleHeaderGetXmin(row->t_data);
	kind = ((Form_pg_class) GETSTRUCT(row))->relkind;
	ReleaseSysCache(row);
	return (kind == RELKIND_RELATION || kind == RELKIND_MATVIEW) &&
		!TransactionIdIsCurrentTransactionId(writer) &&
		XidInMVCCSnapshot(writer, GetActiveSnapshot());
}

const char *
table_newer_than_snapshot(void)
{
	const LockData *all = GetLockStatusData();

	for (const LockInstanceData *lock = all->locks; lock < all->locks + all->nelements; lock++)
		if (lock->pid == MyProcPid && lock->locktag.locktag_type == LOCKTAG_RELATION &&
			is_newer_table(lock->locktag.locktag_field2))
			return get_rel_name(lock->locktag.locktag_field2);
	return NULL;
}
