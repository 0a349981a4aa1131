/*
 * The default age patterns of fertility: popproj's own multinomial-logit fit to
 * the 201 countries of United Nations, World Population Prospects 2019, over
 * the four periods from 2000 to 2020.
 */
#include "demography/fertility_coefficients.h"

/* clang-format off */
const RegionalPattern regional_patterns[6] = {
	{1.2, 6.9,	/* world */
	 {-1.7579, -0.4513, 0, -0.1347, -1.0303, -2.8406, -5.6524},
	 {0.5986, 0.2698, 0, -0.0364, 0.3235, 1.0221, 2.0453}},
	{1.7, 7.5,	/* sub_saharan_africa */
	 {-1.1448, -0.1712, 0, -0.3804, -1.1522, -2.5155, -4.9301},
	 {0.26, 0.0733, 0, 0.1462, 0.4219, 0.8327, 1.6036}},
	{1.4, 5.3,	/* northern_africa_western_asia */
	 {-2.1295, -0.2607, 0, -0.3423, -1.094, -2.4487, -4.4904},
	 {0.5017, 0.0121, 0, 0.154, 0.4555, 0.8295, 1.3413}},
	{1, 6.3,	/* asia_pacific */
	 {-2.0841, -0.5688, 0, -0.0618, -0.9972, -2.8901, -5.8243},
	 {0.5734, 0.3995, 0, -0.1735, 0.1693, 0.9257, 2.1325}},
	{1.5, 4,	/* latin_america_caribbean */
	 {-0.8145, -0.082, 0, -0.2539, -1.0509, -2.8921, -6.0926},
	 {0.1993, 0.097, 0, 0.0081, 0.2894, 1.1053, 2.4369}},
	{1.2, 2.1,	/* europe_northern_america */
	 {-1.2127, -0.1859, 0, -0.3079, -1.2069, -2.9053, -5.7629},
	 {-1.3942, -0.7103, 0, 0.5324, 0.8647, 1.0239, 1.0015}},
};
/* clang-format on */
