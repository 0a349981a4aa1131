/* The dwellings that must be built to house a changing number of households. */
#include "demography/housing.h"

double
housing_stock(const Housing *housing)
{
	return (housing->households - housing->backlog) / (1.0 - housing->vacancy_rate);
}

HousingNeed
housing_need(const Housing *from, const Housing *to, int years)
{
	const double before = housing_stock(from);
	const double after = housing_stock(to);
	HousingNeed need = {
		.new_households = (to->households - from->households) / years,
		.backlog_cleared = (from->backlog - to->backlog) / years,
		.replacement = (before * from->replacement_rate + after * to->replacement_rate) / 2.0,
		.vacancy = (after * to->vacancy_rate - before * from->vacancy_rate) / years,
	};

	need.total = need.new_households + need.backlog_cleared + need.replacement + need.vacancy;
	return need;
}
