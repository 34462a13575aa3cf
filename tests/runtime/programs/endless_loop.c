/* A loop that touches no memory, and counts in twos towards an odd number.
 * Expect: livelock
 */
#include "closed.h"

static atomic_uint goal;

static void endless_loop(unsigned thread)
{
    unsigned limit = goal++ + 10000, i = 0;
    while (FAULTY ? i != limit : i < limit)
        i += 2;
    assert(i > thread);
}

CLOSED(2, endless_loop);
