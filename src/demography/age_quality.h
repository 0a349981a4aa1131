/* Indices of how well a census recorded ages.  Each is ABSENT where it would divide by zero. */
#ifndef POPPROJ_AGE_QUALITY_H
#define POPPROJ_AGE_QUALITY_H

#include "demography/ages.h"

/* The single ages that each index reads. */
#define WHIPPLE_FIRST_AGE 23
#define WHIPPLE_LAST_AGE 62
#define MYERS_FIRST_AGE 10
#define MYERS_LOWEST_LAST_AGE 29
#define MYERS_USUAL_LAST_AGE 89
#define BACHI_FIRST_AGE 23
#define BACHI_LOWEST_LAST_AGE 37
#define BACHI_USUAL_LAST_AGE 77

typedef enum MyersForm
{
	MYERS_BLENDED,
	MYERS_PAS
} MyersForm;

/* people is indexed by age.  Myers's last age ends in 9, and Bachi's in 7. */
extern double whipple_index(const double *people);
extern double myers_index(MyersForm form, int last_age, const double *people);
extern double bachi_index(int last_age, const double *people);

/* These take n five-year groups from 0-4; the scores need three. */
extern void age_ratios(int n, const double *groups, double *ratios);
extern void sex_ratios(int n, const double *male, const double *female, double *ratios);
extern double age_ratio_score(int n, const double *groups);
extern double sex_ratio_score(int n, const double *male, const double *female);
extern double joint_score(int n, const double *male, const double *female);
extern double joint_score_adjusted(double score, double population);

/* The customary classes, in words; NULL for ABSENT. */
extern const char *whipple_class(double index);
extern const char *joint_score_class(double score);

#endif
