/* A release fence that comes before the write it should order.
 * Expect: data-race
 */
#include "closed.h"

static int message;
static int ready;

static void fences(unsigned thread)
{
    if (thread == 0) {
        __atomic_thread_fence(__ATOMIC_RELEASE);
        message = 1;
        if (!FAULTY)
            __atomic_thread_fence(__ATOMIC_RELEASE);
        __atomic_store_n(&ready, 1, __ATOMIC_RELAXED);
    } else if (__atomic_load_n(&ready, __ATOMIC_RELAXED)) {
        __atomic_thread_fence(__ATOMIC_ACQUIRE);
        assert(message == 1);
    }
}

CLOSED(2, fences);
