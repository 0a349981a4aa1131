/* The published multipliers that split five-year groups. */
#ifndef POPPROJ_SPLIT_MULTIPLIERS_H
#define POPPROJ_SPLIT_MULTIPLIERS_H

/*
 * By SplitMethod; the place of the group among the five that are weighed; the
 * year within it; and the group weighed.
 */
extern const double split_multipliers[3][5][5][5];

#endif
