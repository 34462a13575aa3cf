/* A counter behind a mutex that claims to be lock-free.
 * Expect: progress
 */
#include "closed.h"

static int count;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void claim_behind_mutex(unsigned thread)
{
    (void)thread;
    pthread_mutex_lock(&lock);
    count++;
    pthread_mutex_unlock(&lock);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, claim_behind_mutex, .check = check,
       .progress = FAULTY ? LINFUZZ_LOCK_FREE : LINFUZZ_BLOCKING);
