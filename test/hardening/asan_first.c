/*
 * Starts AddressSanitizer before any other library.
 *
 * Preloaded into a server that was built without it, it starts at the first malloc.  One of the
 * server's libraries makes that call under glibc's locale lock, and the server then hangs.
 */
extern void start_asan(void) __asm__("__asan_init");

__attribute__((constructor)) static void
start_first(void)
{
	start_asan();
}
