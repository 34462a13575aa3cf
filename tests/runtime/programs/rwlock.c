/* A write under the read side of a reader-writer lock.
 * Expect: data-race|invariant
 */
#include "closed.h"

static int count;
static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;

static void rwlock(unsigned thread)
{
    (void)thread;
    pthread_rwlock_rdlock(&lock);
    assert(count < 3);
    if (!FAULTY) {
        pthread_rwlock_unlock(&lock);
        pthread_rwlock_wrlock(&lock);
    }
    count++;
    pthread_rwlock_unlock(&lock);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, rwlock, .check = check);
