/* The primitives of rp_rcu.h on the paper's own epoch scheme (Listing 1), in C11 atomics. */
#ifndef RCU_EPOCH_H
#define RCU_EPOCH_H

#include <stdatomic.h>
#include <stdint.h>

typedef _Atomic(struct rp_node *) rp_link;

struct rp_deferred {
    struct rp_deferred *next;
    uint64_t epoch; /* Readers of this epoch and later ones cannot reach the block. */
};

void rp_register_reader(void);
void rp_unregister_reader(void);
void rp_start_read(void);
void rp_end_read(void);
void rp_wait_for_readers(void);
void rp_defer_free(struct rp_deferred *block);
void rp_drain(void);

static inline struct rp_node *rp_read_link(const rp_link *link)
{
    return atomic_load_explicit(link, memory_order_acquire);
}

static inline void rp_publish_link(rp_link *link, struct rp_node *node)
{
    atomic_store_explicit(link, node, memory_order_release);
}

/* Relaxed: the writers' lock orders this after every store. */
static inline struct rp_node *rp_peek_link(const rp_link *link)
{
    return atomic_load_explicit(link, memory_order_relaxed);
}

static inline void rp_init_link(rp_link *link, struct rp_node *node) { atomic_init(link, node); }

#endif
