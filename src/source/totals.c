/* Totals as checks on their parts. */
#include "postgres.h"

#include "source/reading.h"

/* Relative gaps: that of float4, that of rounding, and that at which a total is still one. */
#define NO_GAP 2e-7
#define SMALL_GAP 0.001
#define WIDEST_GAP 0.02

void
check_total(Reading *reading, Place place, int measure, double total, double parts, int n_parts)
{
	Checks *checks = &reading->checks;
	const double gap = fabs(total - parts);
	const double size = gap / Max(SMALL_GAP * fabs(total), 0.5 * Min(n_parts, 10));

	if (isnan(gap))
		return;
	if (checks->n++ == 0)
		checks->place = at_table(reading->table);
	if (gap <= NO_GAP * fabs(total) && gap < 0.5)
		return;
	checks->n_gaps++;
	if (size <= checks->worst)
		return;

	*checks = (Checks){checks->n, checks->n_gaps, size,
					   total,	  parts,		  reading->spec->measures[measure].name,
					   place};
	if (place.grid)
	{
		checks->ages = *place.grid;
		checks->place.grid = &checks->ages;
	}
}

/*
 * Is a row whose age or sex is NULL the total of the others, as ROLLUP writes
 * it, or the people of whom that is not known, as GROUP BY does?
 */
bool
is_total(const Reading *reading, Place place, const char *key, double figure, double parts)
{
	if (fabs(figure - parts) <= WIDEST_GAP * fabs(parts))
		return true;
	if (fabs(figure) > 0.5 * fabs(parts))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("a row has no %s, and its %.10g could be either a total or unknown", key,
					   figure),
				errdetail("%s The other rows add up to %.10g.", place_text(place), parts),
				errhint("In the source query, give its %s as 'total' or 'unknown'.", key));
	return false;
}

void
report_checks(const Reading *reading)
{
	const Checks *checks = &reading->checks;
	const double gap = checks->total - checks->parts;

	if (checks->n_gaps > 0)
		report_repair(reading->call, checks->worst > 1.0 ? WARNING : NOTICE, checks->place,
					  "%lld of %lld totals differ from their parts, which were used; at worst, "
					  "%s %.10g is %.6g (%.2g%%) %s than its parts",
					  (long long) checks->n_gaps, (long long) checks->n, checks->measure,
					  checks->total, fabs(gap),
					  100.0 * fabs(gap) / Max(fabs(checks->total), fabs(checks->parts)),
					  gap > 0.0 ? "more" : "less");
	else if (checks->n > 0)
		report_repair(reading->call, NOTICE, checks->place,
					  "totals agree with their parts, and were not counted again");
}
