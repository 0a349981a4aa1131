/* The published coefficients of the model life tables, by abridged age group. */
#ifndef POPPROJ_MODEL_COEFFICIENTS_H
#define POPPROJ_MODEL_COEFFICIENTS_H

#include "demography/ages.h"

#define COALE_DEMENY_GROUPS 17 /* 0 to 75-79 */
#define UN_GROUPS 18		   /* 0 to 80-84 */

typedef struct CoaleDemenyRow
{
	double a_lin;
	double b_lin;
	double a_log;
	double b_log;
} CoaleDemenyRow;

/* Families are in the order of ModelFamily. */
extern const CoaleDemenyRow coale_demeny_rows[4][N_SEXES][COALE_DEMENY_GROUPS];
extern const double un_patterns[5][N_SEXES][UN_GROUPS];
extern const double un_first_component[N_SEXES][UN_GROUPS];

#endif
