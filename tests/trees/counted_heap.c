#include "tests/trees/counted_heap.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

static atomic_long held;
static long allowance = -1;

long blocks_held(void) { return held; }

void limit_allocations(long count) { allowance = count; }

static bool admit(long new_blocks)
{
    if (allowance == 0)
        return false;
    if (allowance > 0)
        allowance--;
    held += new_blocks;
    return true;
}

void *__wrap_malloc(size_t size) { return admit(1) ? __real_malloc(size) : NULL; }

void *__wrap_calloc(size_t count, size_t size)
{
    return admit(1) ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *block, size_t size)
{
    return admit(block == NULL) ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block)
{
    held -= block != NULL;
    __real_free(block);
}
