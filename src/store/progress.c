/*
 * Showing other connections how far a refresh is.
 *
 * An extension cannot add a command to the server's progress reports, and shared
 * memory of its own would need preloading.  So a refresh reports as the bulk load
 * that it is, in the last slots of COPY, which COPY does not use.
 */
#include "postgres.h"

#include "utils/backend_progress.h"
#include "utils/backend_status.h"

#include "store/progress.h"

#define FIRST_SLOT (PGSTAT_NUM_PROGRESS_PARAM - 3)

void
progress_report(const Store *store, Phase phase, int64 done, int64 total)
{
	static const int slots[] = {FIRST_SLOT, FIRST_SLOT + 1, FIRST_SLOT + 2};
	const int64 values[] = {phase, done, total};

	/* A failed subtransaction, or a source that reads a file, ends the report. */
	if (MyBEEntry && MyBEEntry->st_progress_command != PROGRESS_COMMAND_COPY)
		pgstat_progress_start_command(PROGRESS_COMMAND_COPY, store->definition);
	pgstat_progress_update_multi_param(lengthof(slots), slots, values);
}

void
progress_end(void)
{
	pgstat_progress_end_command();
}
