/* Deleting the rows of runs that are no longer kept. */
#ifndef POPPROJ_ERASER_H
#define POPPROJ_ERASER_H

#include "store/store.h"

/* Those from run "first" up to, and without, run "end".  Like the writer, it fires no triggers. */
extern void erase_runs(const Store *store, const char *name, int first, int end);

#endif
