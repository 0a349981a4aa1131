/* The penalized composite link model: smooth single ages beneath groups of any width. */
#ifndef POPPROJ_PCLM_H
#define POPPROJ_PCLM_H

#include "demography/ages.h"

/* The weight of smoothness against fit. */
#define USUAL_PCLM_LAMBDA 1000.0

extern bool pclm_fit(double lambda, const AgeGrid *grid, const double *counts, double *single);

#endif
