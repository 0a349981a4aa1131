/* Curves through a few dated figures, to carry them forward. */
#ifndef POPPROJ_TREND_H
#define POPPROJ_TREND_H

#include "demography/vector.h"

/* The scale on which a curve is a straight line. */
typedef enum CurveScale
{
	SCALE_PLAIN,
	SCALE_LOG,
	SCALE_LOGIT /* of the way from the lower asymptote to the upper */
} CurveScale;

typedef struct Curve
{
	CurveScale scale;
	double lower;
	double upper;

	double origin; /* a year */
	double level;  /* on the scale, in that year */
	double slope;
} Curve;

/* In the order of their years, which differ. */
typedef struct Observations
{
	int n;
	double *year;
	double *value;
} Observations;

extern bool curve_can_reach(const Curve *curve, double value);
extern double curve_at(const Curve *curve, double year);

/* These need values that the curve can reach. */
extern void curve_fit_line(Curve *curve, const Observations *seen, double *scratch);
extern void curve_anchor(Curve *curve, double year, double value);

extern bool curve_fit_asymptotes(Curve *curve, const Observations *seen, double *scratch);

#endif
