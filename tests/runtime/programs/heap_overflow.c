/* A bound that is tested before the index is taken.
 * Expect: crash
 */
#include "closed.h"

enum { SLOTS = 2 };

static atomic_int used;

static void *create(void) { return calloc(SLOTS, sizeof(short)); }

static void run(void *self, unsigned thread)
{
    int seen = used, index = used++;
    if ((FAULTY ? seen : index) < SLOTS)
        ((short *)self)[index] = (short)thread;
}

LINFUZZ_PROGRAM(.name = "heap_overflow", .create = create, .destroy = free, .threads = 3,
                .run = run);
