/* Every way to allocate, and a pointer kept across a realloc.
 * Expect: use-after-free
 */
#include "closed.h"

#include <malloc.h>
#include <string.h>

static void malloc_family(unsigned thread)
{
    void *aligned = NULL;
    int error = posix_memalign(&aligned, 256, 10);
    void *blocks[] = {aligned,   aligned_alloc(64, 128), memalign(4096, 1), strdup("text"),
                      malloc(0), calloc(1, 1 << 20)};
    assert(!error && (uintptr_t)blocks[0] % 256 == 0 && (uintptr_t)blocks[1] % 64 == 0 &&
           (uintptr_t)blocks[2] % 4096 == 0);
    assert(strcmp(blocks[3], "text") == 0 && ((char *)blocks[5])[99999]++ == 0);
    for (size_t i = 0; i < sizeof blocks / sizeof(void *); i++)
        free(blocks[i]);

    unsigned *small = malloc(sizeof *small);
    *small = thread;
    unsigned *large = reallocarray(small, 100, sizeof *small);
    assert(*(FAULTY ? small : large) == thread);
    free(large);
}

CLOSED(2, malloc_family);
