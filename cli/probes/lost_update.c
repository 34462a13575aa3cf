/* `linfuzz doctor` expects a search to find the lost update here; with -DRACE, TSan the race. */
#include <linfuzz.h>

#include <stdatomic.h>
#include <stdlib.h>

struct counter {
    atomic_int value;
    int plain;
};

static void *create(void) { return calloc(1, sizeof(struct counter)); }

static void run(void *self, unsigned thread)
{
    struct counter *counter = self;
#ifdef RACE
    counter->plain = (int)thread;
#else
    (void)thread;
    atomic_store(&counter->value, atomic_load(&counter->value) + 1);
#endif
}

static const char *check(void *self)
{
    return atomic_load(&((struct counter *)self)->value) == 1 ? "an update was lost" : NULL;
}

LINFUZZ_PROGRAM(.name = "lost_update", .create = create, .destroy = free, .threads = 2, .run = run,
                .check = check);
