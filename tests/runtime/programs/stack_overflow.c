/* Recursion that ends only if the other thread came first.
 * Expect: crash
 */
#include "closed.h"

static atomic_bool ready;

static int descend(bool ends, int depth)
{
    return ends && depth > 1000 ? 0 : 1 + descend(ends, depth + 1);
}

static void stack_overflow(unsigned thread)
{
    if (thread == 0)
        ready = true;
    else
        assert(descend(ready || !FAULTY, 0) > 0);
}

CLOSED(2, stack_overflow);
