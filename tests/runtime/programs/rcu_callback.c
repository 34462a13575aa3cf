/* A reader that uses its pointer after the read section, while call_rcu frees the cell.
 * Expect: use-after-free|data-race
 */
#include "closed.h"

#include <urcu/urcu-memb.h>

struct cell {
    struct rcu_head head;
    atomic_int value;
};

static struct cell *current;

static void release(struct rcu_head *head) { free(head); }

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

static void destroy(void *self)
{
    (void)self;
    urcu_memb_barrier();
    free(current);
}

LINFUZZ_PROGRAM(.name = "rcu_callback", .create = create, .destroy = destroy, .threads = 3,
                .run = run);
