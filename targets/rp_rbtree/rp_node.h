/* The tree's representation, and what its files share. Not for its users. */
#ifndef RP_NODE_H
#define RP_NODE_H

#include "rp_rbtree.h"
#include "rp_rcu.h"

#include <pthread.h>
#include <stddef.h>

enum rp_side { RP_LEFT, RP_RIGHT };

/* Readers use only the key, the value and the children. The first two never change. */
struct rp_node {
    union {
        struct {
            struct rp_node *parent;
            bool red;
        };
        struct rp_deferred deferred; /* Once the node has left the tree. */
    };
    int64_t key;
    rp_link child[2];
    int64_t value;
};

enum { RP_CACHE_LINE = 64 };

struct rp_rbtree {
    /* Black, with the root as its left child, so that every node has a parent. */
    struct rp_node header;
    char away_from_readers[RP_CACHE_LINE];

    union {
        pthread_mutex_t mutex;
        pthread_rwlock_t rwlock;
    } lock;
    /* Allocated before an update changes anything, so that it cannot fail halfway. Linked through
     * `parent`. */
    struct rp_node *spares;
    size_t spare_count;
};

/* lock_mutex.c or traverse_locked.c. */
bool rp_lock_init(struct rp_rbtree *tree);
void rp_lock_destroy(struct rp_rbtree *tree);
void rp_write_lock(struct rp_rbtree *tree);
void rp_write_unlock(struct rp_rbtree *tree);

/* Everything below needs the write lock. */

/* rp_tree.c. A new node is private and has no children; it uses up a reserved spare. */
struct rp_node *rp_new_node(struct rp_rbtree *tree, int64_t key, int64_t value, bool red);

/* A place in the tree, which may be empty. */
struct rp_place {
    struct rp_node *parent;
    enum rp_side side;
};

/* reshape_paper.c or reshape_copying.c. These retire the nodes that they replace, and keep every
 * node's colour. The restructures return the new top of the subtree. */

/* Lifts the child on `side` of `top` above it. */
struct rp_node *rp_diag(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side);
/* Lifts the inner child of the child on `side` of `top` above both. */
struct rp_node *rp_zig(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side);
/* Puts the successor's entry in the place and colour of `node`, which has two children. Returns
 * where the successor's right subtree has moved up to. */
struct rp_place rp_remove_interior(struct rp_rbtree *tree, struct rp_node *node,
                                   struct rp_node *successor);
/* How many new nodes that takes. */
size_t rp_interior_copies(const struct rp_node *node, const struct rp_node *successor);

/* rp_balance.c. Each takes at most RP_BALANCE_COPIES new nodes: for a diag and then a zig. */
enum { RP_BALANCE_COPIES = 5 };
void rp_balance_after_insert(struct rp_rbtree *tree, struct rp_node *node);
/* The subtree at `place` has lost one black node from each of its paths. */
void rp_balance_after_remove(struct rp_rbtree *tree, struct rp_place place);

static inline struct rp_node *rp_child(const struct rp_node *node, enum rp_side side)
{
    return rp_peek_link(&node->child[side]);
}

/* A macro, so that branch coverage tells the mirror images of each case apart. */
#define RP_SIDE_OF(node) (rp_child((node)->parent, RP_LEFT) == (node) ? RP_LEFT : RP_RIGHT)

static inline void rp_set_parent(struct rp_node *child, struct rp_node *parent)
{
    if (child)
        child->parent = parent;
}

/* Gives a child to a node that readers cannot reach yet. */
static inline void rp_adopt(struct rp_node *parent, enum rp_side side, struct rp_node *child)
{
    rp_init_link(&parent->child[side], child);
    rp_set_parent(child, parent);
}

/* Gives a child to a node that they can. */
static inline void rp_publish(struct rp_node *parent, enum rp_side side, struct rp_node *child)
{
    rp_publish_link(&parent->child[side], child);
    rp_set_parent(child, parent);
}

/* A private copy of `node` with `near` as its child on `side`, and `far` as the other. */
static inline struct rp_node *rp_copy(struct rp_rbtree *tree, const struct rp_node *node,
                                      enum rp_side side, struct rp_node *near, struct rp_node *far)
{
    struct rp_node *copy = rp_new_node(tree, node->key, node->value, node->red);
    rp_adopt(copy, side, near);
    rp_adopt(copy, !side, far);
    return copy;
}

/* The writer must not touch the node again. */
static inline void rp_retire(struct rp_node *node) { rp_defer_free(&node->deferred); }

#endif
