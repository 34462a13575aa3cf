/* A reader that uses its pointer after the read section, while call_rcu frees the cell.
 * Expect: use-after-free|data-race
 */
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
        struct cell *cell = rcu_dereference(current);
        if (FAULTY)
            urcu_memb_read_unlock();
        assert(cell->value == 0);
        if (!FAULTY)
            urcu_memb_read_unlock();
    }
    urcu_memb_unregister_thread();
}

RCU_CELL_PROGRAM("rcu_callback", urcu_memb_barrier);
