/* An atomic structure too large for any instruction, updated by a load and a store.
 * Expect: invariant
 */
#include "closed.h"

#pragma clang diagnostic ignored "-Watomic-alignment"

struct triple {
    long a, b, c;
};

static _Atomic struct triple shared;
static _Atomic double sum;

static void large_atomic(unsigned thread)
{
    struct triple seen = shared, next;
    do
        next = (struct triple){seen.a + 1, seen.b + thread, seen.c};
    while (!FAULTY && !atomic_compare_exchange_strong(&shared, &seen, next));
    if (FAULTY)
        shared = next;
    sum += 0.5;
}

static const char *check(void *self)
{
    (void)self;
    struct triple last = shared;
    return last.a == 2 && last.b == 1 && sum == 1.0 ? NULL : "an update was lost";
}

CLOSED(2, large_atomic, .check = check);
