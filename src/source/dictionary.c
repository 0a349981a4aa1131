/* The distinct values of a column, numbered in order of appearance. */
#include "postgres.h"

#include "common/hashfn.h"

#include "source/dictionary.h"

#define FEW_VALUES 4

typedef struct CodeEntry
{
	Bytes value;
	int32 code;
	uint32 hash;
	char status;
} CodeEntry;

#define SH_PREFIX codes
#define SH_ELEMENT_TYPE CodeEntry
#define SH_KEY_TYPE Bytes
#define SH_KEY value
#define SH_HASH_KEY(table, key) hash_bytes((const unsigned char *) (key).data, (key).length)
#define SH_EQUAL(table, a, b) bytes_equal(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) (entry)->hash
#define SH_SCOPE static pg_attribute_unused()
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

void
dictionary_begin(Dictionary *dictionary)
{
	*dictionary = (Dictionary){.memory = CurrentMemoryContext, .capacity = 16};
	dictionary->codes = codes_create(CurrentMemoryContext, dictionary->capacity, NULL);
	dictionary->values = palloc(dictionary->capacity * sizeof(Bytes));
}

static Bytes
keep_value(Dictionary *dictionary, Bytes value)
{
	char *copy = MemoryContextAlloc(dictionary->memory, value.length + 1);

	memcpy(copy, value.data, value.length);
	copy[value.length] = '\0';
	if (dictionary->n == dictionary->capacity)
	{
		dictionary->capacity *= 2;
		dictionary->values =
			repalloc_huge(dictionary->values, dictionary->capacity * sizeof(Bytes));
	}
	dictionary->values[dictionary->n] = (Bytes){copy, value.length};
	return dictionary->values[dictionary->n++];
}

static int32
find_or_add(Dictionary *dictionary, Bytes value)
{
	bool found;
	CodeEntry *entry;

	/* A column such as sex is searched faster than a value is hashed. */
	for (int code = 0; dictionary->n <= FEW_VALUES && code < dictionary->n; code++)
		if (bytes_equal(dictionary->values[code], value))
			return code;

	entry = codes_insert(dictionary->codes, value, &found);
	if (!found)
	{
		entry->code = dictionary->n;
		entry->value = keep_value(dictionary, value);
	}
	return entry->code;
}

int32
dictionary_look_up(Dictionary *dictionary, Bytes value)
{
	const int32 code = find_or_add(dictionary, value);

	dictionary->stride = code != dictionary->last;
	return dictionary->last = code;
}
