/* A reference count that is dropped and tested in two steps.
 * Expect: double-free
 */
#include "closed.h"

static atomic_int references = 2;

static void *create(void) { return malloc(8); }

static void run(void *self, unsigned thread)
{
    (void)thread;
    int left = --references;
    if ((FAULTY ? references : left) == 0)
        free(self);
}

LINFUZZ_PROGRAM(.name = "double_free", .create = create, .destroy = destroy_nothing, .threads = 2,
                .run = run);
