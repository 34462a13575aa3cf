/* A linfuzz adapter for a closed test, in which a failed assert is a finding. It passes as it
 * stands:
 *
 *     linfuzz fuzz adapter.c --time 5
 *
 * Replace the stand-in by an #include of your own header, and name your C files in the command.
 */
#include <linfuzz.h>

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS = 3 };

/* The stand-in: a spin lock, and what it protects. */
struct shared {
    atomic_bool locked;
    unsigned inside, visits;
};

static void *create(void) { return calloc(1, sizeof(struct shared)); }

/* Each thread runs this once. A spin loop needs no yield. */
static void run(void *self, unsigned thread)
{
    (void)thread;
    struct shared *shared = self;
    while (atomic_exchange_explicit(&shared->locked, true, memory_order_acquire))
        continue;
    shared->inside++;
    assert(shared->inside == 1);
    shared->visits++;
    shared->inside--;
    atomic_store_explicit(&shared->locked, false, memory_order_release);
}

/* Optional. It runs while no thread does, and returns NULL or what is broken. */
static const char *check(void *self)
{
    const struct shared *shared = self;
    return shared->visits == 0 || shared->visits == THREADS ? NULL : "a visit was lost";
}

LINFUZZ_PROGRAM(.name = "my_lock",
                .create = create,
                .destroy = free,
                .threads = THREADS,
                .run = run,
                .check = check);
