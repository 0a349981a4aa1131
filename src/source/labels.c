/* What a label says: an age group, a sex, a year or a number. */
#include "source/labels.h"

#include <stdlib.h>
#include <strings.h>

/* Take a whole number of at most four digits, and the blanks around it. */
static bool
take_number(const char **text, int *number)
{
	const char *start = *text + strspn(*text, " ");
	const size_t digits = strspn(start, "0123456789");

	if (digits == 0 || digits > 4)
		return false;
	*number = (int) strtol(start, NULL, 10);
	*text = start + digits + strspn(start + digits, " ");
	return true;
}

bool
read_age_label(const char *text, AgeLabel *age)
{
	*age = (AgeLabel){AGE_ALL, 0, 0};
	if (strcasecmp(text, "all") == 0)
		return true;
	if (!take_number(&text, &age->first))
		return false;

	age->last = age->first;
	age->kind = *text == '+' ? AGE_OPEN : *text == '-' ? AGE_CLOSED : AGE_BARE;
	text += age->kind != AGE_BARE;
	if (age->kind == AGE_CLOSED && !take_number(&text, &age->last))
		return false;
	return *text == '\0' && age->first <= age->last && age->last <= OLDEST_AGE;
}

bool
read_sex_label(const char *text, Sex *sex)
{
	static const char *const words[][4] = {
		[SEX_MALE] = {"male", "males", "men", "m"},
		[SEX_FEMALE] = {"female", "females", "women", "f"},
		[SEX_BOTH] = {"both", "both sexes", "total", "all"},
	};

	for (*sex = SEX_MALE; *sex <= SEX_BOTH; (*sex)++)
		for (int i = 0; i < 4; i++)
			if (strcasecmp(text, words[*sex][i]) == 0)
				return true;
	return false;
}

bool
read_year_label(const char *text, int *year)
{
	return take_number(&text, year) && *text == '\0';
}

bool
read_number(const char *text, double *number)
{
	char *end;

	*number = strtod(text, &end);
	return end != text && *end == '\0' && strpbrk(text, "xX(") == NULL;
}
