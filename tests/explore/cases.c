/* Closed programs of two threads. -DRUN=NAME picks one. */
#include <assert.h>
#include <linfuzz.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef RUN
#define RUN take_turns
#endif

static atomic_uint shared, own[2];
static unsigned plain, finished;

/* It fails only if the first thread's three tickets alternate with the other's two. */
void take_turns(unsigned thread)
{
    unsigned tickets = 0;
    for (unsigned i = 0; i < 3 - thread; i++) {
        own[thread]++;
        tickets |= 1U << shared++;
    }
    assert(tickets != (1 | 4 | 16));
}

void fail_and_reuse(unsigned thread)
{
    static void *_Atomic block;
    if (thread)
        return;
    block = malloc(1);
    uintptr_t first = (uintptr_t)block;
    free(block);
    block = malloc(1);
    unsigned expected = 0;
    assert(atomic_compare_exchange_weak(&shared, &expected, 1) || (uintptr_t)block != first);
}

void race(unsigned thread)
{
    (void)thread;
    plain++;
    if (shared++)
        finished = plain;
    assert(finished != 1);
}

void spin_and_poll(unsigned thread)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    for (bool done = false; !done;) {
        pthread_mutex_lock(&lock);
        plain |= thread;
        done = plain;
        pthread_mutex_unlock(&lock);
    }
    while (thread && !shared)
        continue;
    shared = 1;
}

void spin_for_ever(unsigned thread)
{
    own[thread] = 1;
    while (own[!thread])
        continue;
    own[thread] = 0;
}

void count_far(unsigned thread)
{
    for (unsigned i = 0; i < 10000; i++)
        own[thread]++;
}

/* A variable of the C library outlives an execution. */
void drift(unsigned thread)
{
    if (!thread && optind++ % 3 == 0)
        return;
    shared++;
    shared++;
}

static void run(void *self, unsigned thread)
{
    (void)self;
    RUN(thread);
}

static void *create(void) { return &shared; }

LINFUZZ_PROGRAM(.name = "cases", .create = create, .threads = 2, .run = run);
