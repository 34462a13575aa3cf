/* The primitives of rp_rcu.h on liburcu's memb flavour. Compiling with -D_LGPL_SOURCE inlines the
 * read sections too. */
#ifndef RCU_LIBURCU_H
#define RCU_LIBURCU_H

/* Without this, following a pointer is a call into the library. */
#define URCU_INLINE_SMALL_FUNCTIONS

#include <stdlib.h>
#include <urcu/urcu-memb.h>

typedef struct rp_node *rp_link;

struct rp_deferred {
    struct rcu_head head;
};

static inline void rp_register_reader(void) { urcu_memb_register_thread(); }
static inline void rp_unregister_reader(void) { urcu_memb_unregister_thread(); }
static inline void rp_start_read(void) { urcu_memb_read_lock(); }
static inline void rp_end_read(void) { urcu_memb_read_unlock(); }
static inline void rp_wait_for_readers(void) { urcu_memb_synchronize_rcu(); }
static inline void rp_drain(void) { urcu_memb_barrier(); }

static inline struct rp_node *rp_read_link(const rp_link *link) { return rcu_dereference(*link); }
static inline struct rp_node *rp_peek_link(const rp_link *link) { return *link; }
static inline void rp_init_link(rp_link *link, struct rp_node *node) { *link = node; }

static inline void rp_publish_link(rp_link *link, struct rp_node *node)
{
    rcu_assign_pointer(*link, node);
}

static inline void rp_free_now(struct rcu_head *block) { free(block); }

static inline void rp_defer_free(struct rp_deferred *block)
{
    urcu_memb_call_rcu(&block->head, rp_free_now);
}

#endif
