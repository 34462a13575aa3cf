/* THREADS threads that each make OPERATIONS increments by compare-and-swap, beside STATIC_BYTES of
 * static data. It starts the threads itself, so that there can be more than eight. */
#include <linfuzz.h>
#include <pthread.h>
#include <stdatomic.h>

#ifndef THREADS
#define THREADS 2
#define OPERATIONS 5
#define STATIC_BYTES 1024
#endif

static atomic_int counters[STATIC_BYTES / sizeof(atomic_int)];

static void *work(void *unused)
{
    for (int i = 0; i < OPERATIONS; i++)
        for (int seen = counters[0];
             !atomic_compare_exchange_strong(&counters[0], &seen, seen + 1);)
            continue;
    return unused;
}

static void *create(void) { return NULL; }

static void run(void *self, unsigned thread)
{
    (void)thread;
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, work, self);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

static const char *check(void *self)
{
    (void)self;
    return counters[0] == THREADS * OPERATIONS ? NULL : "an increment was lost";
}

LINFUZZ_PROGRAM(.name = "growth", .create = create, .check = check, .threads = 1, .run = run);
