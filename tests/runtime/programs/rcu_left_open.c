/* A read section that is never closed.
 * Expect: invariant
 */
#define _LGPL_SOURCE
#include <urcu/urcu-memb.h>

#include "rcu_cell.h"

static void run(void *self, unsigned thread)
{
    (void)self;
    urcu_memb_register_thread();
    if (thread == 0) {
        struct cell *old = rcu_xchg_pointer(&current, calloc(1, sizeof *current));
        urcu_memb_call_rcu(&old->head, release);
    } else {
        urcu_memb_read_lock();
        assert(rcu_dereference(current)->value == 0);
        if (!FAULTY)
            urcu_memb_read_unlock();
    }
    urcu_memb_unregister_thread();
}

RCU_CELL_PROGRAM("rcu_left_open", urcu_memb_barrier);
