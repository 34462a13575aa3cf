/* A weak compare-and-swap that retries only when the value has changed.
 * Expect: invariant
 */
#include "closed.h"

static atomic_int count;

static void weak_cas(unsigned thread)
{
    (void)thread;
    int seen = count, before;
    do
        before = seen;
    while (!atomic_compare_exchange_weak(&count, &seen, before + 1) && (!FAULTY || seen != before));
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, weak_cas, .check = check);
