/*
 * Type numeric as a double, without the detour through text that
 * numeric_float8() makes.
 *
 * This reads the type's short format, which pg_upgrade keeps from changing: a
 * 16-bit header, then digits in base 10,000.  Anything else takes the detour.
 */
#include "postgres.h"

#include "common/int.h"
#include "fmgr.h"
#include "utils/fmgrprotos.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "source/numeric.h"

#define FORMAT_MASK 0xC000
#define SHORT_FORMAT 0x8000
#define IS_NEGATIVE 0x2000
#define WEIGHT_IS_NEGATIVE 0x0040
#define WEIGHT_MASK 0x003F

/* A double holds these exactly, so one product or quotient of them is correctly rounded. */
#define LARGEST_EXACT (UINT64CONST(1) << 53)
static const double powers_of_ten[] = {1e0,	 1e1,  1e2,	 1e3,  1e4,	 1e5,  1e6,	 1e7,
									   1e8,	 1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
									   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static inline uint16
word_at(const char *data, int position)
{
	uint16 word;

	memcpy(&word, data + position * sizeof(word), sizeof(word));
	return word;
}

static inline bool
read_short_format(const char *data, int n_digits, double *number)
{
	const uint16 header = word_at(data, 0);
	const int weight = (header & WEIGHT_MASK) - (header & WEIGHT_IS_NEGATIVE);
	int exponent = 4 * (weight + 1 - n_digits);
	uint64 whole = 0;

	if ((header & FORMAT_MASK) != SHORT_FORMAT)
		return false;
	for (int i = 1; i <= n_digits; i++)
		if (pg_mul_u64_overflow(whole, 10000, &whole) ||
			pg_add_u64_overflow(whole, word_at(data, i), &whole))
			return false;
	for (; whole > LARGEST_EXACT && whole % 10 == 0; whole /= 10)
		exponent++;
	if (whole > LARGEST_EXACT || abs(exponent) >= (int) lengthof(powers_of_ten))
		return false;

	*number = exponent < 0 ? (double) whole / powers_of_ten[-exponent]
						   : (double) whole * powers_of_ten[exponent];
	*number = (header & IS_NEGATIVE) ? -*number : *number;
	return true;
}

double
numeric_as_double(Datum numeric)
{
	const struct varlena *stored = (const struct varlena *) DatumGetPointer(numeric);
	double number;

	if (!VARATT_IS_COMPRESSED(stored) && !VARATT_IS_EXTERNAL(stored) &&
		read_short_format(VARDATA_ANY(stored), (int) VARSIZE_ANY_EXHDR(stored) / 2 - 1, &number))
		return number;
	return DatumGetFloat8(DirectFunctionCall1(numeric_float8, numeric));
}
