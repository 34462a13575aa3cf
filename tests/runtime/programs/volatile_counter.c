/* A volatile counter, incremented without __sync.
 * Expect: invariant
 */
#include "closed.h"

static volatile int count;

static void volatile_counter(unsigned thread)
{
    (void)thread;
    if (FAULTY)
        count++;
    else
        __sync_fetch_and_add(&count, 1);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, volatile_counter, .check = check);
