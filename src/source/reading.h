/*
 * One reading of a table, and its steps in order.  Private to the reader.
 *
 *		columns.c		which column plays which part
 *		layout.c		a wide table (headings.c) becomes a long one
 *		figures.c		text becomes numbers
 *		keys.c			labels are read (key_labels.c) and ranked, and rows sorted
 *		reader.c		each run of rows becomes a series, on the finest ages that it
 *						has (age_grid.c), with the rest as checks (age_totals.c)
 *		sexes.c			totals and unknowns of sex
 *		wholes.c		an area that is the sum of the others
 */
#ifndef POPPROJ_READING_H
#define POPPROJ_READING_H

#include "source/labels.h"
#include "source/source.h"

#define MAX_NAMES 1000000 /* of areas, scenarios or categories */

/* Age follows the keys that KeyDepth numbers. */
#define AGE_KEY (BY_SEX + 1)
#define N_KEYS (AGE_KEY + 1)

/* NULL where the table has no such column. */
typedef struct Roles
{
	Column *keys[N_KEYS];
	Column **measures;
} Roles;

/* The sex of a population's row that has none: a total, or not known. */
#define SAYS_BOTH_OR_UNKNOWN SAYS_NOTHING

/* What a label means.  Only the field for its column's key is set. */
typedef struct KeyValue
{
	const char *name; /* a scenario, area or category */
	int number;		  /* a year or a SexReading */
	AgeLabel age;
	const char *label; /* as it was written, or NULL */
} KeyValue;

/* Labels that mean the same have the same rank, and ranks follow the keys' order. */
typedef struct KeyColumn
{
	const int32 *codes; /* NULL if there is no such column */
	int *rank_of_code;	/* from NULL_CODE up */
	int n_ranks;
	KeyValue *values; /* by rank */
} KeyColumn;

typedef enum PeriodYear
{
	PERIOD_MIDDLE,
	PERIOD_START,
	PERIOD_END
} PeriodYear;

typedef struct ReaderOptions
{
	bool missing_is_zero;
	bool dash_is_zero;
	bool keeps_wholes;
	char decimal_mark; /* '\0' if the figures must tell */
	PeriodYear period_year;
	List *sex_codes[SAYS_UNKNOWN + 1];
} ReaderOptions;

/* How the totals compared with their parts. */
typedef struct Checks
{
	int64 n;
	int64 n_gaps;
	double worst; /* gap, as a multiple of what rounding would explain */
	double total;
	double parts;
	const char *measure;
	Place place;
	AgeGrid ages;
} Checks;

typedef struct Reading
{
	Call *call;
	const SourceSpec *spec;
	ReaderOptions options;

	Table *table;
	Roles roles;
	List *unread; /* the texts that are no numbers */
	KeyColumn keys[N_KEYS];
	struct YearAges *year_ages; /* by the year's rank, once needed */

	Source *source;
	MemoryContext source_memory;
	int n_values; /* of each measure, so far */
	int value_capacity;
	const AgeGrid *last_grid;
	Checks checks;
	bool has_spread_ages;
} Reading;

static inline int
key_rank(const KeyColumn *key, int row)
{
	return key->codes ? key->rank_of_code[key->codes[row]] : 0;
}

static inline const KeyValue *
key_value(const KeyColumn *key, int row)
{
	return &key->values[key_rank(key, row)];
}

static inline Place
at_table(const Table *table)
{
	return (Place){.source = table->title, .key = KEY_FOR_ALL};
}

/* Is the source a population, perhaps with events beside it? */
static inline bool
counts_people(const SourceSpec *spec)
{
	return spec->n_measures > 0 && spec->measures[0].is_count &&
		strcmp(spec->measures[0].name, "population") == 0;
}

/* Does the table have a column for this measure, and does it add up? */
static inline bool
has_count(const Reading *reading, int measure)
{
	return reading->roles.measures[measure] && reading->spec->measures[measure].is_count;
}

/* reader_options.c */
extern ReaderOptions reader_options(Options *options);

/* columns.c */
extern char *folded_name(const char *name);
extern bool names_measure(const char *name, size_t length, const Measure *measure);
extern void find_roles(Reading *reading);
extern void check_roles(const Reading *reading);
extern bool column_has_role(const Reading *reading, const Column *column);

/* layout.c */
extern void drop_blank_rows(const Reading *reading);
extern void lengthen_if_wide(Reading *reading);

/* figures.c */
extern void read_figures(Reading *reading, int n, Column *const *columns, const int *measures);
extern bool holds_figures(const Column *column);
extern bool is_withheld(const Reading *reading, double figure);
extern double odd_figure(const Reading *reading, Place place, int measure, double figure);

/* key_labels.c */
extern char *trimmed(const char *label);
extern const char *abridged(const char *label);
extern int year_for(const Reading *reading, const char *label, YearReading years);
extern void read_labels(const Reading *reading, int key, KeyValue *values);

/* keys.c */
extern void read_keys(Reading *reading);
extern Key key_of_row(const KeyColumn *keys, int row);
extern int32 *rows_in_key_order(const KeyColumn *keys, int n_rows);

/* series.c */
extern void series_begin(Reading *reading, Series *series, const AgeGrid *grid);
extern void series_end(Reading *reading, Series *series, bool missing_is_zero);
extern void report_zero(const Reading *reading, Place place);

static inline double *
series_figures(const Series *series, int measure)
{
	return series->source->values[measure] + series->first;
}

/* totals.c */
extern void check_total(Reading *reading, Place place, int measure, double total, double parts,
						int n_parts);
extern bool is_total(const Reading *reading, Place place, const char *key, double figure,
					 double parts);
extern void report_checks(const Reading *reading);

/* sexes.c; it returns how many series are left */
extern int settle_sexes_of_year(Reading *reading, Series *series, const SexReading *sexes, int n);

/* wholes.c */
extern void look_for_wholes(Reading *reading);

#endif
