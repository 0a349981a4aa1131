/*
 * Roots of a function of one variable.
 *
 * On success the last call of the function was at the root, so whatever it
 * builds on the way is left ready for the caller.
 */
#ifndef POPPROJ_ROOTS_H
#define POPPROJ_ROOTS_H

#include <stdbool.h>

typedef struct RootSearch
{
	/* Must return, not jump: GSL's workspace is held while it runs. */
	double (*gap)(double x, void *context);
	void *context;
	double low;
	double high;
	double tolerance; /* on the gap */
} RootSearch;

extern bool root_between(const RootSearch *search, double *root);
extern bool root_near(const RootSearch *search, double guess, double slope, double *root);

#endif
