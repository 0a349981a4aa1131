/* Dating the estimates that look back from a census. */
#ifndef POPPROJ_PAST_DATES_H
#define POPPROJ_PAST_DATES_H

#include "functions/census_dates.h"

/* Whole times are 1 July. */
static inline int
calendar_year(double time)
{
	return (int) floor(time + 0.5);
}

static inline void
require_census_year(CensusDate date, Place census)
{
	if (date.year == NO_YEAR)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("the estimates cannot be dated, since the census has no year"),
				errplace(census), errhint("Add a column \"year\", or give argument census_dates."));
}

#endif
