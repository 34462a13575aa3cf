/* A closed program whose threads each call the function that -DFAULT names. */
#include <assert.h>
#include <linfuzz.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#ifndef FAULT
#define FAULT count_atomically
#endif

struct cell {
    struct cell *volatile next;
    struct cell *volatile other;
    struct cell *volatile last;
};

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static atomic_int arrived;
static int plain_count;
static struct cell *volatile kept;

void count_atomically(unsigned thread) { assert(atomic_fetch_add(&arrived, 1) < 2 && thread < 2); }
void count_plainly(unsigned thread) { plain_count += (int)thread + 1; }
void break_invariant(unsigned thread) { atomic_store(&arrived, 100 + (int)thread); }
void fail_assert(unsigned thread) { assert(thread == 0); }
void call_exit(unsigned thread) { exit((int)thread & 0); }

void follow_null(unsigned thread)
{
    if (thread == 1)
        kept->next = NULL;
}

void overflow_stack(unsigned thread)
{
    volatile char frame[512];
    frame[0] = (char)thread;
    if (thread == 1)
        overflow_stack(thread);
    frame[1] = frame[0];
}

void leak(unsigned thread)
{
    if (thread == 1)
        kept = malloc(sizeof *kept);
}

void use_after_free(unsigned thread)
{
    if (thread == 0)
        return;
    leak(thread);
    kept->last = kept;
    free(kept);
    kept->last->next = NULL;
}

void free_twice(unsigned thread)
{
    if (thread == 0)
        return;
    leak(thread);
    free(kept);
    free(kept);
}

void lock_crosswise(unsigned thread)
{
    pthread_mutex_lock(&locks[thread]);
    for (atomic_fetch_add(&arrived, 1); atomic_load(&arrived) < 2;)
        continue;
    pthread_mutex_lock(&locks[!thread]);
}

void spin_for_ever(unsigned thread)
{
    while (thread == 1 && !atomic_load(&arrived))
        continue;
}

static void run(void *self, unsigned thread)
{
    (void)self;
    FAULT(thread);
}

static const char *check(void *self)
{
    (void)self;
    return atomic_load(&arrived) >= 100 ? "the count is far too high" : NULL;
}

static void *create(void) { return malloc(1); }

LINFUZZ_PROGRAM(.name = "faults", .create = create, .destroy = free, .check = check, .threads = 2,
                .run = run);
