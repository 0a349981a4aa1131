/*
 * Deleting the rows of runs that are no longer kept.
 *
 * A DELETE would draw every page of a dead run through the shared buffers, and
 * push out the pages that readers use.  This goes through a small ring of them,
 * as COPY and VACUUM do.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_am.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "store/eraser.h"

static Relation
open_index_on_run(const Store *store, Relation table)
{
	const Oid key = RelationGetPrimaryKeyIndex(table);
	Relation index = OidIsValid(key) ? index_open(key, RowExclusiveLock) : NULL;

	if (index == NULL || table->rd_rel->relam != HEAP_TABLE_AM_OID ||
		index->rd_opcintype[0] != INT4OID ||
		index->rd_index->indkey.values[0] != get_attnum(RelationGetRelid(table), "run"))
		store_damaged(
			store,
			psprintf("Table \"%s\" has lost its primary key.", RelationGetRelationName(table)));
	return index;
}

void
erase_runs(const Store *store, const char *name, int first, int end)
{
	Relation table = store_open_table(store, name);
	Relation index = open_index_on_run(store, table);
	Snapshot snapshot = RegisterSnapshot(GetTransactionSnapshot());
	IndexScanDesc scan = index_beginscan(table, index, snapshot, 2, 0);
	TupleTableSlot *row = table_slot_create(table, NULL);
	BufferAccessStrategy ring = GetAccessStrategy(BAS_BULKWRITE);
	ScanKeyData runs[2];
	ItemPointer place;

	ScanKeyInit(&runs[0], 1, BTGreaterEqualStrategyNumber, F_INT4GE, Int32GetDatum(first));
	ScanKeyInit(&runs[1], 1, BTLessStrategyNumber, F_INT4LT, Int32GetDatum(end));
	index_rescan(scan, runs, lengthof(runs), NULL, 0);
	while ((place = index_getnext_tid(scan, ForwardScanDirection)) != NULL)
	{
		/* The fetch then finds its page already in the ring. */
		Buffer page = ReadBufferExtended(table, MAIN_FORKNUM, ItemPointerGetBlockNumber(place),
										 RBM_NORMAL, ring);

		CHECK_FOR_INTERRUPTS();
		if (index_fetch_heap(scan, row))
			simple_table_tuple_delete(table, &row->tts_tid, snapshot);
		ReleaseBuffer(page);
	}

	FreeAccessStrategy(ring);
	ExecDropSingleTupleTableSlot(row);
	index_endscan(scan);
	UnregisterSnapshot(snapshot);
	index_close(index, NoLock);
	table_close(table, NoLock);
}
