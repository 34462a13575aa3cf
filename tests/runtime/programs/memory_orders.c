/* A flag stored with relaxed order, awaited in a loop with no yield.
 * Expect: data-race
 */
#include "closed.h"

static int message;
static atomic_bool ready;

static void memory_orders(unsigned thread)
{
    if (thread == 0) {
        message = 1;
        atomic_store_explicit(&ready, true, FAULTY ? memory_order_relaxed : memory_order_release);
    } else {
        while (!atomic_load_explicit(&ready, memory_order_acquire))
            continue;
        assert(message == 1);
    }
}

CLOSED(2, memory_orders);
