/* The dwellings that must be built to house a changing number of households. */
#ifndef POPPROJ_HOUSING_H
#define POPPROJ_HOUSING_H

typedef struct Housing
{
	double households;
	double backlog;			 /* those of them without a dwelling of their own */
	double vacancy_rate;	 /* of all dwellings; below 1 */
	double replacement_rate; /* of all dwellings, a year */
} Housing;

/* Dwellings a year.  Less those replaced, the total is the growth of the stock. */
typedef struct HousingNeed
{
	double new_households;
	double backlog_cleared;
	double replacement;
	double vacancy;
	double total;
} HousingNeed;

extern double housing_stock(const Housing *housing);
extern HousingNeed housing_need(const Housing *from, const Housing *to, int years);

#endif
