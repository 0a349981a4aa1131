/* UBSan looks for its options in /proc/self/environ, which a backend overwrites with its title. */
#include "postgres.h"

extern const char *ubsan_options(void) __asm__("__ubsan_default_options");

const char *
ubsan_options(void)
{
	const char *options = getenv("UBSAN_OPTIONS");

	return options ? options : "";
}
