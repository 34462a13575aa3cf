/* A quiescent state announced while a pointer is still in use.
 * Expect: use-after-free|data-race
 */
#include <urcu/urcu-qsbr.h>

#include "rcu_cell.h"

static void run(void *self, unsigned thread)
{
    (void)self;
    urcu_qsbr_register_thread();
    if (thread == 0) {
        struct cell *old = rcu_xchg_pointer(&current, calloc(1, sizeof *current));
        urcu_qsbr_synchronize_rcu();
        free(old);
    } else {
        struct cell *cell = rcu_dereference(current);
        if (FAULTY)
            urcu_qsbr_quiescent_state();
        assert(cell->value == 0);
        urcu_qsbr_quiescent_state();
    }
    urcu_qsbr_unregister_thread();
}

RCU_CELL_PROGRAM("rcu_quiescent", urcu_qsbr_barrier);
