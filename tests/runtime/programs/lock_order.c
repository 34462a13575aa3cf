/* Two mutexes taken in either order.
 * Expect: deadlock
 */
#include "closed.h"

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

static void lock_order(unsigned thread)
{
    unsigned first = FAULTY ? thread : 0;
    pthread_mutex_lock(&locks[first]);
    pthread_mutex_lock(&locks[1 - first]);
    pthread_mutex_unlock(&locks[0]);
    pthread_mutex_unlock(&locks[1]);
}

CLOSED(2, lock_order);
