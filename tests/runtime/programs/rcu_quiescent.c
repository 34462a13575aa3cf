/* A quiescent state announced while a pointer is still in use.
 * Expect: use-after-free|data-race
 */
#include "closed.h"

#include <urcu/urcu-qsbr.h>

struct cell {
    struct rcu_head head;
    atomic_int value;
};

static struct cell *current;

static void *create(void)
{
    current = calloc(1, sizeof *current);
    return NULL;
}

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

static void destroy(void *self)
{
    (void)self;
    urcu_qsbr_barrier();
    free(current);
}

LINFUZZ_PROGRAM(.name = "rcu_quiescent", .create = create, .destroy = destroy, .threads = 3,
                .run = run);
