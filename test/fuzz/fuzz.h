/* What the libFuzzer targets share. */
#ifndef POPPROJ_FUZZ_H
#define POPPROJ_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void
require(bool holds)
{
	if (!holds)
		abort();
}

/* The input up to its first zero byte, in memory that ends where it does. */
static inline char *
text_of(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *) data, size);

	require(text != NULL);
	return text;
}

#endif
