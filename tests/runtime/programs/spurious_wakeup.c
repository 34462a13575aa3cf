/* A wait on a condition variable under `if` where it needs `while`.
 * Expect: assertion
 */
#include "closed.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static bool ready;

static void spurious_wakeup(unsigned thread)
{
    pthread_mutex_lock(&lock);
    if (thread == 0) {
        ready = true;
        pthread_cond_broadcast(&changed);
    }
    for (bool again = true; again && !ready; again = !FAULTY)
        pthread_cond_wait(&changed, &lock);
    assert(ready);
    pthread_mutex_unlock(&lock);
}

CLOSED(3, spurious_wakeup);
