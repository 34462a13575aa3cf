/* A polling loop under a lock, for a flag that nobody sets.
 * Expect: livelock
 */
#include "closed.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool ready;

static void livelock(unsigned thread)
{
    for (bool done = false; !done;) {
        pthread_mutex_lock(&lock);
        ready |= thread == 0 && !FAULTY;
        done = ready || thread == 0;
        pthread_mutex_unlock(&lock);
    }
}

CLOSED(3, livelock);
