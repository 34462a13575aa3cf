/* A short sleep relied on to let another thread go first.
 * Expect: assertion
 */
#include "closed.h"

#include <time.h>
#include <unistd.h>

static atomic_bool ready;

static void sleeping(unsigned thread)
{
    struct timespec before, after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    if (thread == 0) {
        if (!FAULTY)
            sleep(3600);
        ready = true;
        return;
    }
    do
        usleep(1000);
    while (!FAULTY && !ready);
    assert(ready);
    clock_gettime(CLOCK_MONOTONIC, &after);
    assert(FAULTY || after.tv_sec - before.tv_sec >= 3599);
}

CLOSED(2, sleeping);
