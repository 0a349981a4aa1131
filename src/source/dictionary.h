/* The distinct values of a column, numbered in order of appearance. */
#ifndef POPPROJ_DICTIONARY_H
#define POPPROJ_DICTIONARY_H

typedef struct Bytes
{
	const char *data;
	int length;
} Bytes;

typedef struct Dictionary
{
	MemoryContext memory;
	struct codes_hash *codes;
	int n;
	int capacity;
	Bytes *values; /* by code; each is aligned, and followed by a zero byte */
	int last;
	int stride;
} Dictionary;

extern void dictionary_begin(Dictionary *dictionary);
extern int32 dictionary_code(Dictionary *dictionary, const void *data, int length);

#endif
