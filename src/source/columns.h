/* Which column of a table plays which part. */
#ifndef POPPROJ_COLUMNS_H
#define POPPROJ_COLUMNS_H

#include "source/source.h"

/* Age follows the keys that KeyDepth numbers. */
#define AGE_KEY (BY_SEX + 1)
#define N_KEYS (AGE_KEY + 1)

/* NULL where the table has no such column. */
typedef struct Roles
{
	Column *keys[N_KEYS];
	Column **measures;
} Roles;

extern void find_roles(Call *call, const Table *table, const SourceSpec *spec, Roles *roles);
extern bool column_has_role(const Roles *roles, const SourceSpec *spec, const Column *column);

#endif
