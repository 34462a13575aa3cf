/* A spin loop that gives up after two seconds, which only a flag that is never set should cause.
 * Expect: assertion
 */
#include "closed.h"

#include <time.h>

static atomic_int work, done;

static void watchdog(unsigned thread)
{
    if (thread) {
        for (int i = 0; i < 20; i++)
            work++;
        done = !FAULTY;
        return;
    }
    for (time_t start = time(NULL); !done;)
        assert(time(NULL) - start < 2);
}

CLOSED(2, watchdog);
