/* From the age labels of a series to its grid. */
#ifndef POPPROJ_AGE_GRID_H
#define POPPROJ_AGE_GRID_H

#include "source/keys.h"

extern const AgeGrid *grid_from_labels(const Series *series, const KeyValue *const *ages);

#endif
