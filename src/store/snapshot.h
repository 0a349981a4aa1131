/* Whether the active snapshot shows the tables that were read as they really were. */
#ifndef POPPROJ_SNAPSHOT_H
#define POPPROJ_SNAPSHOT_H

/* The name of a table that this transaction has locked and the snapshot predates, or NULL. */
extern const char *table_newer_than_snapshot(void);

#endif
