/* A test-and-test-and-set lock under which three threads each add to a plain counter twice.
 * bench/relacy/lock.cpp is the same program. */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS = 3, ROUNDS = 2 };

struct counter {
    atomic_int locked;
    int total;
    int added[THREADS];
};

static void lock(struct counter *counter)
{
    while (atomic_exchange_explicit(&counter->locked, 1, memory_order_acquire))
        while (atomic_load_explicit(&counter->locked, memory_order_relaxed))
            continue;
}

static void unlock(struct counter *counter)
{
    atomic_store_explicit(&counter->locked, 0, memory_order_release);
}

static void run(void *self, unsigned thread)
{
    struct counter *counter = self;
    for (unsigned round = 0; round < ROUNDS; round++) {
        lock(counter);
        counter->total++;
        unlock(counter);
        counter->added[thread]++;
    }
}

static const char *check(void *self)
{
    struct counter *counter = self;
    int added = 0;
    for (unsigned thread = 0; thread < THREADS; thread++)
        added += counter->added[thread];
    return counter->total == added ? NULL : "an addition was lost";
}

static void *create(void) { return calloc(1, sizeof(struct counter)); }

LINFUZZ_PROGRAM(.name = "lock", .create = create, .destroy = free, .check = check,
                .threads = THREADS, .run = run);
