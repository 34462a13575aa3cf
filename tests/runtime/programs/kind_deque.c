/* A locked deque whose steal tests for emptiness before it has the lock.
 * Expect: linearizability
 */
#include "closed.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int64_t values[1024];
static atomic_int top, bottom;

static bool push(void *self, int64_t value)
{
    (void)self;
    assert(linfuzz_thread() == 0);
    pthread_mutex_lock(&lock);
    values[bottom++] = value;
    pthread_mutex_unlock(&lock);
    return true;
}

static bool pop(void *self, int64_t *value)
{
    (void)self;
    assert(linfuzz_thread() == 0);
    pthread_mutex_lock(&lock);
    bool taken = top < bottom;
    if (taken)
        *value = values[--bottom];
    pthread_mutex_unlock(&lock);
    return taken;
}

static bool steal(void *self, int64_t *value)
{
    (void)self;
    assert(linfuzz_thread() != 0);
    bool early = top < bottom;
    pthread_mutex_lock(&lock);
    bool taken = top < bottom || (FAULTY && early);
    if (taken)
        *value = values[top++];
    pthread_mutex_unlock(&lock);
    return taken;
}

LINFUZZ_DEQUE(.name = "locked", .create = create_nothing, .push = push, .pop = pop, .steal = steal);
