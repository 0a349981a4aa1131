/* Sexes and age groups: the two axes of every table. */
#ifndef POPPROJ_AGES_H
#define POPPROJ_AGES_H

#include <stdbool.h>

#include "demography/vector.h"

typedef enum Sex
{
	SEX_MALE,
	SEX_FEMALE,
	SEX_BOTH
} Sex;

#define N_SEXES 2

/* Boys born per girl, where nobody says otherwise. */
#define USUAL_SRB 1.05

/* No age group starts above this. */
#define OLDEST_AGE 130

/* Room for one figure per age, in whole cache lines. */
#define AGE_SLOTS 136

/*
 * Age groups without gap or overlap.  Group i runs from start[i] up to
 * start[i + 1]; if the last one is open, start[n] is not used.
 */
typedef struct AgeGrid
{
	int n;
	bool open;
	int start[AGE_SLOTS];
} AgeGrid;

/* One figure for each sex and age group. */
typedef struct BySex
{
	double of[N_SEXES][AGE_SLOTS];
} BySex;

static inline int
age_closed_groups(const AgeGrid *grid)
{
	return grid->open ? grid->n - 1 : grid->n;
}

/* Where the closed groups end: the first age of the open group, if any. */
static inline int
age_closed_end(const AgeGrid *grid)
{
	return grid->start[age_closed_groups(grid)];
}

/* The width of a closed group. */
static inline int
age_width(const AgeGrid *grid, int group)
{
	return grid->start[group + 1] - grid->start[group];
}

static inline double
sum_of_sexes(int n_ages, const BySex *cells)
{
	return vector_sum(n_ages, cells->of[SEX_MALE]) + vector_sum(n_ages, cells->of[SEX_FEMALE]);
}

/* A figure for both sexes, from those of srb boys and one girl. */
static inline double
both_sexes(double male, double female, double srb)
{
	return (srb * male + female) / (1.0 + srb);
}

extern AgeGrid age_grid_regular(int first_age, int width, int open_age);
extern AgeGrid age_grid_abridged(int open_age);
extern AgeGrid age_grid_single(const AgeGrid *grid);
extern AgeGrid age_grid_cut(const AgeGrid *grid, int open_age);
extern AgeGrid age_grid_common(const AgeGrid *a, const AgeGrid *b);
extern bool age_grid_equal(const AgeGrid *a, const AgeGrid *b);
extern bool age_grid_is_single(const AgeGrid *grid);
extern bool age_grid_refines(const AgeGrid *fine, const AgeGrid *coarse);
extern int age_group_of(const AgeGrid *grid, int age);
extern int age_bound_index(const AgeGrid *grid, int age);
extern void age_regroup(const AgeGrid *fine, const double *counts, const AgeGrid *coarse,
						double *out);

#endif
