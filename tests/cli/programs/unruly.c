/* Two threads, one of which runs the statement ON_OVERLAP if they overlap, and ON_LAST if it is
 * thread 0 and comes strictly last. */
#include <linfuzz.h>

#include <assert.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef ON_OVERLAP
#define ON_OVERLAP return
#endif
#ifndef ON_LAST
#define ON_LAST
#endif

struct shared {
    atomic_int inside, done;
    int plain;
};

static void *create(void) { return calloc(1, sizeof(struct shared)); }

static void run(void *self, unsigned thread)
{
    struct shared *shared = self;
    if (atomic_fetch_add_explicit(&shared->inside, 1, memory_order_relaxed)) {
        ON_OVERLAP;
    } else if (thread == 0 && atomic_load_explicit(&shared->done, memory_order_relaxed)) {
        ON_LAST;
    }
    atomic_fetch_sub_explicit(&shared->inside, 1, memory_order_relaxed);
    atomic_store_explicit(&shared->done, 1, memory_order_relaxed);
}

LINFUZZ_PROGRAM(.name = "unruly", .create = create, .threads = 2, .run = run);
