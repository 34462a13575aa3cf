/* A timed lock that is taken never to expire. One of a minute does not; one of 1 ms may.
 * Expect: assertion
 */
#include "closed.h"

#include <time.h>

static int count;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void timed_mutex(unsigned thread)
{
    (void)thread;
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    if (FAULTY)
        deadline.tv_nsec += 1000000;
    else
        deadline.tv_sec += 60;
    int error = pthread_mutex_timedlock(&lock, &deadline);
    assert(error != ETIMEDOUT);
    count++;
    pthread_mutex_unlock(&lock);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, timed_mutex, .check = check);
