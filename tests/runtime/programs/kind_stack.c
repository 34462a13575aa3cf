/* A stack whose pop gives up when the lock is busy, which it may only if it says so.
 * Expect: linearizability
 */
#include "closed.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int64_t values[1024];
static unsigned count;

static bool push(void *self, int64_t value)
{
    (void)self;
    pthread_mutex_lock(&lock);
    values[count++] = value;
    pthread_mutex_unlock(&lock);
    return true;
}

static bool pop(void *self, int64_t *value)
{
    (void)self;
    if (pthread_mutex_trylock(&lock) == EBUSY)
        return false;
    bool taken = count;
    if (taken)
        *value = values[--count];
    pthread_mutex_unlock(&lock);
    return taken;
}

LINFUZZ_STACK(.name = "impatient", .create = create_nothing, .push = push, .pop = pop,
              .may_fail_spuriously = !FAULTY);
