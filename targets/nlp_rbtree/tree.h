/* The tree's objects, and what its source files offer one another.
 *
 * Every atomic access is sequentially consistent. Plain fields are written before a
 * compare-and-swap publishes their object and never again, unless their comment says otherwise.
 * Shared objects are reached only inside a read-side critical section.
 */
#ifndef NLP_RBTREE_TREE_H
#define NLP_RBTREE_TREE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum nlp_side { NLP_LEFT, NLP_RIGHT };

/* An edge at the border of a replaced subtree outlives the replacement. The operation above it
 * changes `up` and the one below it `down`, so neighbours do not conflict. */
struct nlp_edge {
    _Atomic(struct nlp_node *) up;
    _Atomic(struct nlp_node *) down;
};

/* A node's key, colour and edges never change: a transformation replaces it with a copy. */
struct nlp_node {
    int64_t key;
    struct nlp_edge *below[2]; /* By side. NULL where there is no child. */
    struct nlp_edge *above;    /* NULL for the sentinel. */
    _Atomic(struct nlp_record *) record;
    /* The operation that swapped this node in, while its up pointers may still need fixing. */
    _Atomic(struct nlp_operation *) maker;
    bool red;
};

struct nlp_rbtree {
    struct nlp_node sentinel;
    struct nlp_edge root_edge;
};

/* What an operation wants a node for. */
enum nlp_mark { NLP_REBALANCE, NLP_PARENT, NLP_GRANDPARENT, NLP_UNCLE, NLP_MARKS };

/* A claim on one node. It is element `mark` of its operation's `records`. */
struct nlp_record {
    uint8_t mark;
};

/*  LOCKING, LOCKING_REBALANCE --> LOCKED --> FINALIZED
 *          |           |
 *          |           +--> OVERRIDEN --+
 *          +----------------------------+--> DISCARDED
 */
enum nlp_status {
    NLP_LOCKING,
    NLP_LOCKING_REBALANCE,
    NLP_OVERRIDEN,
    NLP_LOCKED,
    NLP_FINALIZED,
    NLP_DISCARDED,
};

/* Each override allocates its own details. All the other statuses share constants. */
struct nlp_details {
    enum nlp_status status;
    int delta; /* The overrider's depth in the tree minus the overridden operation's. */
    struct nlp_operation *overrider;
};

/* The nodes of one transformation, by mark. Those that it does not need are NULL. */
struct nlp_subtree {
    struct nlp_node *at[NLP_MARKS];
};

struct nlp_replacement {
    struct nlp_subtree old, copy;
    struct nlp_node *old_top, *top;
    struct nlp_replacement *next_carried; /* Private to the thread that published this one. */
};

/* One attempt at one transformation. A retry or a revival is a new operation. */
struct nlp_operation {
    _Atomic(const struct nlp_details *) details;
    _Atomic(struct nlp_replacement *) replacement;
    struct nlp_node *action; /* The new key's parent, or the red node to rebalance. */
    int64_t key;             /* The new key, or the red node's. */
    uint64_t priority;       /* The smaller number wins. */
    /* One for each node that holds a record, each operation that names this one as its overrider,
     * and an insert's own thread. */
    atomic_uint references;
    struct nlp_record records[NLP_MARKS];
    bool is_rebalance;
    /* Written once by the thread that discards the operation, and read when it is freed. */
    const struct nlp_details *spent_override;
    /* Written by the thread that retires the operation. */
    struct nlp_operation *next_retired;
};

static inline enum nlp_side nlp_side_of(const struct nlp_node *node, int64_t key)
{
    return key < node->key ? NLP_LEFT : NLP_RIGHT;
}

static inline enum nlp_side nlp_opposite(enum nlp_side side)
{
    return side == NLP_LEFT ? NLP_RIGHT : NLP_LEFT;
}

static inline struct nlp_node *nlp_child(const struct nlp_node *node, enum nlp_side side)
{
    return node->below[side] ? atomic_load(&node->below[side]->down) : NULL;
}

static inline struct nlp_node *nlp_parent(const struct nlp_node *node)
{
    return atomic_load(&node->above->up);
}

static inline struct nlp_operation *nlp_operation_of(struct nlp_record *record)
{
    return (void *)((char *)(record - record->mark) - offsetof(struct nlp_operation, records));
}

static inline enum nlp_status nlp_status_of(const struct nlp_operation *op)
{
    return atomic_load(&op->details)->status;
}

/* operation.c */

struct nlp_operation *nlp_new_insert(struct nlp_node *parent, int64_t key, uint64_t priority);
/* Its one reference belongs to the record that the caller puts on `node`. */
struct nlp_operation *nlp_new_rebalance(struct nlp_node *node, uint64_t priority);
bool nlp_override(struct nlp_operation *loser, const struct nlp_details *seen,
                  struct nlp_operation *winner, int delta);
void nlp_lock(struct nlp_operation *op, const struct nlp_details *seen);
void nlp_finalize(struct nlp_operation *op);
/* Does nothing once the operation is LOCKED. */
void nlp_discard(struct nlp_operation *op);

/* protocol.c */

/* Returns true if the operation ends FINALIZED, and false if it ends DISCARDED. Either way, the
 * rebalances that the thread took on meanwhile are complete. */
bool nlp_run(struct nlp_operation *op);

/* transform.c */

struct nlp_node *nlp_new_leaf(int64_t key, bool red);
/* Takes a LOCKED operation to FINALIZED. Returns the replacement if the caller must now carry a
 * rebalance forward from its top, and NULL otherwise. */
struct nlp_replacement *nlp_transform(struct nlp_operation *op, const struct nlp_subtree *old);
/* Completes the swap that brought `node` into the tree. */
void nlp_finish_maker(struct nlp_node *node);

/* memory.c */

void *nlp_allocate(size_t size);
uint64_t nlp_next_priority(void);
/* Fails if the operation is already retired; it can then never become LOCKED. */
bool nlp_acquire(struct nlp_operation *op);
void nlp_release(struct nlp_operation *op, unsigned references);
/* Frees the nodes, and the edges between them. */
void nlp_free_subtree(const struct nlp_subtree *subtree, const struct nlp_node *top);
/* For a node of a tree that is being destroyed. */
void nlp_free_node(struct nlp_node *node);

#endif
