/* A wait for a grace period inside a read section.
 * Expect: deadlock
 */
#include "closed.h"

#include <urcu/urcu-memb.h>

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

static void destroy(void *self)
{
    (void)self;
    urcu_memb_barrier();
    free(current);
}

LINFUZZ_PROGRAM(.name = "rcu_wait_inside", .create = create, .destroy = destroy, .threads = 3,
                .run = run);
