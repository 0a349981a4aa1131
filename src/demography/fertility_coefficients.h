/* The coefficients of the default age patterns of fertility. */
#ifndef POPPROJ_FERTILITY_COEFFICIENTS_H
#define POPPROJ_FERTILITY_COEFFICIENTS_H

#define PATTERN_GROUPS 7 /* 15-19 to 45-49 */

/* A group's share is in proportion to exp(a + b ln TFR), within the range fitted. */
typedef struct RegionalPattern
{
	double lowest_tfr;
	double highest_tfr;
	double a[PATTERN_GROUPS];
	double b[PATTERN_GROUPS];
} RegionalPattern;

/* By FertilityRegion. */
extern const RegionalPattern regional_patterns[6];

#endif
