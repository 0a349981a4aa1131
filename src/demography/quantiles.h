/* A few quantiles of a large sample. */
#ifndef POPPROJ_QUANTILES_H
#define POPPROJ_QUANTILES_H

#include <stdint.h>

#define MAX_QUANTILES 8

extern void sample_quantiles(int n, const double *sample, int n_quantiles,
							 const double *probabilities, double *quantiles, uint16_t *bins,
							 double *scratch);

#endif
