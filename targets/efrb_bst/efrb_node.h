/* The tree's representation. Not for its users. */
#ifndef EFRB_NODE_H
#define EFRB_NODE_H

#include "efrb_bst.h"

#include <stdatomic.h>
#include <urcu/urcu-memb.h>

enum efrb_side { EFRB_LEFT, EFRB_RIGHT };

/* An update word is a descriptor's address with one of these in its two low bits. */
typedef uintptr_t efrb_update;

enum efrb_state {
    EFRB_CLEAN,
    EFRB_IFLAG, /* An insert is replacing a child of this node. */
    EFRB_DFLAG, /* A remove is replacing a child of this node. */
    EFRB_MARK,  /* This node is leaving the tree, and never changes again. */
};

#define EFRB_STATE_BITS ((efrb_update)3)

/* A leaf, or the start of an internal node. Immutable. */
struct efrb_node {
    struct rcu_head rcu; /* First, as in a descriptor, so that one callback frees either. */
    int64_t key;
    uint8_t infinity; /* 1 or 2 in a sentinel, which is above every key; otherwise 0. */
    bool is_leaf;
};

struct efrb_internal {
    struct efrb_node node;
    _Atomic(struct efrb_node *) child[2];
    _Atomic efrb_update update;
};

struct efrb_bst {
    struct efrb_internal *root; /* Never replaced. */
};

static inline struct efrb_internal *efrb_as_internal(const struct efrb_node *node)
{
    return (struct efrb_internal *)node;
}

static inline enum efrb_state efrb_state_of(efrb_update update)
{
    return (enum efrb_state)(update & EFRB_STATE_BITS);
}

#endif
