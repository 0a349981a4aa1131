/* What a label says: an age group, a sex, a year or a number.  Plain C, for fuzzing. */
#ifndef POPPROJ_LABELS_H
#define POPPROJ_LABELS_H

#include "demography/ages.h"

typedef enum AgeKind
{
	AGE_ALL,  /* no age: every one of them */
	AGE_BARE, /* a number alone, whose neighbours say where the group ends */
	AGE_CLOSED,
	AGE_OPEN
} AgeKind;

typedef struct AgeLabel
{
	AgeKind kind;
	int first;
	int last; /* of a closed group; otherwise the same as first */
} AgeLabel;

/* The text has no blanks at either end.  Each returns false if it cannot be read. */
extern bool read_age_label(const char *text, AgeLabel *age);
extern bool read_sex_label(const char *text, Sex *sex);
extern bool read_year_label(const char *text, int *year);
extern bool read_number(const char *text, double *number);

#endif
