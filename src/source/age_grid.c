/* From the age labels of a series to its grid, with no gap and no overlap. */
#include "postgres.h"

#include "source/age_grid.h"

static _Noreturn void
refuse_gap(const Series *series, int first, int end, const char *hint)
{
	const AgeGrid gap = {.n = 1, .start = {first, end}};
	char label[AGE_LABEL_SIZE];

	ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg("there is no row for age %s", age_label(&gap, 0, label)),
			errplace(at_series(series)), errhint("%s", hint));
}

/*
 * Bare numbers are the first years of groups, so a lost row would pass for a
 * wider group.  It shows as a width that is a multiple of the next one, or,
 * at the top, of the two before.
 */
static void
refuse_hidden_gaps(const Series *series, const AgeGrid *grid, int n_widths)
{
	for (int i = 0; i < n_widths; i++)
	{
		const int width = age_width(grid, i);
		const int usual = i + 1 < n_widths								 ? age_width(grid, i + 1)
			: i >= 2 && age_width(grid, i - 1) == age_width(grid, i - 2) ? age_width(grid, i - 1)
																		 : width;

		if (width > usual && width % usual == 0)
			refuse_gap(series, grid->start[i] + usual, grid->start[i + 1],
					   "Add the row. If the groups really differ in width, write their ages as "
					   "labels, as in 15-24.");
	}
}

static void
end_last_group(const Series *series, const KeyValue *last, bool bare_are_single, AgeGrid *grid)
{
	const LastAge rule = series->source->spec->last_age;
	const int n = grid->n;

	grid->open = last->age.kind == AGE_OPEN ||
		(last->age.kind == AGE_BARE &&
		 (rule == LAST_AGE_OPEN || (rule == LAST_AGE_EITHER && n > 1 && grid->start[0] == 0)));
	if (!grid->open && rule == LAST_AGE_OPEN)
		ereport(
			ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg("the last age group, \"%s\", is not open", last->label),
			errplace(at_series(series)),
			errhint("Add the older ages, or label it %d+ if it includes them.", last->age.first));

	if (last->age.kind == AGE_BARE && !bare_are_single && n > 1)
		grid->start[n] = Min(last->age.first + age_width(grid, n - 2), OLDEST_AGE + 1);
	else
		grid->start[n] = last->age.last + 1;
}

/* The series has n distinct labels, in order.  NULL if it has no ages. */
const AgeGrid *
grid_from_labels(const Series *series, const KeyValue *const *ages)
{
	const int n = series->n;
	bool bare_are_single = false;
	AgeGrid *grid;

	if (ages[0]->age.kind == AGE_ALL)
	{
		if (n == 1 && series->source->spec->ages != AGES_REQUIRED)
			return NULL;
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("a row has no age"),
				errplace(at_series(series)),
				errhint("Give it an age, or leave it out if it is a total."));
	}

	for (int i = 0; i < n; i++)
		bare_are_single |= ages[i]->age.kind == AGE_CLOSED;
	grid = palloc0(sizeof(AgeGrid));
	for (int i = 0; i < n; i++)
	{
		const AgeLabel *age = &ages[i]->age;
		const int next = i + 1 < n ? ages[i + 1]->age.first : PG_INT32_MAX;

		if (i + 1 < n && (age->kind == AGE_OPEN || age->last >= next))
			ereport(
				ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("age groups \"%s\" and \"%s\" overlap", ages[i]->label, ages[i + 1]->label),
				errplace(at_series(series)),
				errhint("Keep one set of groups that covers each age once."));
		if (i + 1 < n && bare_are_single && age->last + 1 < next)
			refuse_gap(series, age->last + 1, next, "Add the row; a missing one is not zero.");
		grid->start[grid->n++] = age->first;
	}
	if (!bare_are_single)
		refuse_hidden_gaps(series, grid, n - 1);
	end_last_group(series, ages[n - 1], bare_are_single, grid);
	return grid;
}
