/* A spin lock that is unlocked before the work is done.
 * Expect: data-race|invariant
 */
#include "closed.h"

static int count;
static pthread_spinlock_t lock;

__attribute__((constructor)) static void set_up(void)
{
    pthread_spin_init(&lock, PTHREAD_PROCESS_PRIVATE);
}

static void spin_lock(unsigned thread)
{
    (void)thread;
    pthread_spin_lock(&lock);
    int seen = count;
    if (FAULTY)
        pthread_spin_unlock(&lock);
    count = seen + 1;
    if (!FAULTY)
        pthread_spin_unlock(&lock);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, spin_lock, .check = check);
