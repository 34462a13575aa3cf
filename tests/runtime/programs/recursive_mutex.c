/* A mutex that is locked twice, and is not recursive.
 * Expect: deadlock
 */
#include "closed.h"

static int count;
static pthread_mutex_t lock;

__attribute__((constructor)) static void set_up(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, FAULTY ? PTHREAD_MUTEX_NORMAL : PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&lock, &attributes);
}

static void recursive_mutex(unsigned thread)
{
    (void)thread;
    pthread_mutex_lock(&lock);
    pthread_mutex_lock(&lock);
    pthread_mutex_unlock(&lock);
    count++;
    pthread_mutex_unlock(&lock);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, recursive_mutex, .check = check);
