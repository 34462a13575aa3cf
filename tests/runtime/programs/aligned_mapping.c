/* An arena aligned by cutting both ends off a larger mapping, and stamped with the cycle counter.
 * Expect: leak
 */
#include "closed.h"

#include <sys/mman.h>
#include <x86intrin.h>

enum { ARENA = 1 << 16, SOON = 1 << 30 };

static void aligned_mapping(unsigned thread)
{
    char *mapping =
        mmap(NULL, 2 * ARENA, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    size_t slack = -(uintptr_t)mapping % ARENA;
    char *arena = mapping + slack;
    munmap(mapping, slack);
    munmap(arena + ARENA, ARENA - slack);
    arena[0] = arena[ARENA - 1] = 1;

    unsigned long long before = __rdtsc();
    assert(__rdtscp(&thread) - before < SOON);
    munmap(arena, FAULTY ? ARENA / 2 : ARENA);
}

CLOSED(2, aligned_mapping);
