/* The published coefficients of the model life tables, by abridged age group. */
#ifndef POPPROJ_MODEL_COEFFICIENTS_H
#define POPPROJ_MODEL_COEFFICIENTS_H

#include "demography/ages.h"

#define COALE_DEMENY_GROUPS 17	/* 0 to 75-79 */
#define UN_GROUPS 18			/* 0 to 80-84 */
#define LOG_QUADRATIC_GROUPS 24 /* 0 to 110+; 1-4 has no coefficients */

typedef struct CoaleDemenyRow
{
	double a_lin;
	double b_lin;
	double a_log;
	double b_log;
} CoaleDemenyRow;

typedef struct LogQuadraticRow
{
	double a;
	double b;
	double c;
	double v;
} LogQuadraticRow;

extern const LogQuadraticRow log_quadratic_rows[N_SEXES][LOG_QUADRATIC_GROUPS];

/* Families are in the order of ModelFamily. */
extern const CoaleDemenyRow coale_demeny_rows[4][N_SEXES][COALE_DEMENY_GROUPS];
extern const double un_patterns[5][N_SEXES][UN_GROUPS];
extern const double un_first_component[N_SEXES][UN_GROUPS];

#endif
