/* A wait for a grace period inside a read section.
 * Expect: deadlock
 */
#include <urcu/urcu-memb.h>

#include "rcu_cell.h"

static void run(void *self, unsigned thread)
{
    (void)self;
    urcu_memb_register_thread();
    if (thread == 0) {
        struct cell *old = rcu_xchg_pointer(&current, calloc(1, sizeof *current));
        if (FAULTY)
            urcu_memb_read_lock();
        urcu_memb_synchronize_rcu();
        free(old);
    } else {
        urcu_memb_read_lock();
        assert(rcu_dereference(current)->value == 0);
        urcu_memb_read_unlock();
    }
    urcu_memb_unregister_thread();
}

RCU_CELL_PROGRAM("rcu_wait_inside", urcu_memb_barrier);
