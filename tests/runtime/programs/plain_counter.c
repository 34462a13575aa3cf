/* A plain counter with no lock. The fast build shows the lost update, and TSan the race.
 * Expect: data-race|invariant
 */
#include "closed.h"

static int count;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void plain_counter(unsigned thread)
{
    (void)thread;
    if (!FAULTY)
        pthread_mutex_lock(&lock);
    count++;
    if (!FAULTY)
        pthread_mutex_unlock(&lock);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, plain_counter, .check = check);
