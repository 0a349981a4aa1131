/*
 * Lets AddressSanitizer and valgrind see the bounds of what the extension pallocs.
 *
 * Both watch malloc, but PostgreSQL carves small chunks out of large blocks, where an overrun
 * or a use after pfree passes unseen.  A large chunk gets a block to itself.  So the linker's
 * --wrap sends our requests here, where each is made large and its surplus put out of bounds.
 */
#include "postgres.h"

#include "utils/memutils.h"

#ifdef POPPROJ_VALGRIND
#include <valgrind/memcheck.h>
#define FORBID(start, size) (void) VALGRIND_MAKE_MEM_NOACCESS(start, size)
#define ALLOW(start, size) (void) VALGRIND_MAKE_MEM_DEFINED(start, size)
#elif defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#define FORBID(start, size) ASAN_POISON_MEMORY_REGION(start, size)
#define ALLOW(start, size) ASAN_UNPOISON_MEMORY_REGION(start, size)
#else
#define FORBID(start, size) ((void) 0)
#define ALLOW(start, size) ((void) 0)
#endif

/* test/instrument.sh wraps each function that is named here. */
extern void *plain(Size size) __asm__("__wrap_palloc");
extern void *zeroed(Size size) __asm__("__wrap_palloc0");
extern void *flagged(Size size, int flags) __asm__("__wrap_palloc_extended");
extern void *plain_in(MemoryContext context, Size size) __asm__("__wrap_MemoryContextAlloc");
extern void *zeroed_in(MemoryContext context, Size size) __asm__("__wrap_MemoryContextAllocZero");
extern void *resized(void *chunk, Size size) __asm__("__wrap_repalloc");
extern void *resized_huge(void *chunk, Size size) __asm__("__wrap_repalloc_huge");
extern void *real_repalloc_huge(void *chunk, Size size) __asm__("__real_repalloc_huge");

static Size
room_for(Size size)
{
	return MAXALIGN(Max(size, ALLOCSET_SEPARATE_THRESHOLD + 1));
}

static void *
guarded(MemoryContext context, Size size, int flags)
{
	char *chunk = MemoryContextAllocExtended(context, room_for(size), flags);

	if (chunk != NULL)
		FORBID(chunk + size, room_for(size) - size);
	return chunk;
}

void *
plain(Size size)
{
	return guarded(CurrentMemoryContext, size, 0);
}

void *
zeroed(Size size)
{
	return guarded(CurrentMemoryContext, size, MCXT_ALLOC_ZERO);
}

void *
flagged(Size size, int flags)
{
	return guarded(CurrentMemoryContext, size, flags);
}

void *
plain_in(MemoryContext context, Size size)
{
	return guarded(context, size, 0);
}

void *
zeroed_in(MemoryContext context, Size size)
{
	return guarded(context, size, MCXT_ALLOC_ZERO);
}

void *
resized_huge(void *chunk, Size size)
{
	char *moved = real_repalloc_huge(chunk, room_for(size));

	/* valgrind moves the old bounds along with the bytes. */
	ALLOW(moved, size);
	FORBID(moved + size, room_for(size) - size);
	return moved;
}

void *
resized(void *chunk, Size size)
{
	return resized_huge(chunk, size);
}
