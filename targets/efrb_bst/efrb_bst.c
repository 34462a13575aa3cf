/* Keys live in the leaves. An update flags the node whose child it will replace with a descriptor,
 * from which any thread can finish it. A remove also marks the leaf's parent, which freezes that
 * node's children; if the mark fails, the remove withdraws its flag and starts again.
 *
 * Every atomic access is sequentially consistent. So each CAS releases the nodes or the descriptor
 * that it publishes, each load acquires them, and all threads agree on the order of updates.
 *
 * Reclamation. Each operation is one read section, and whoever wins a CAS retires what it unlinked.
 *
 * 1. An update word must never return to a value that someone still expects. Unflagging therefore
 *    keeps the descriptor's address, and the descriptor lives on until the next flag or mark
 *    displaces it, so that malloc cannot hand that address out too early.
 * 2. A helper reaches, through a descriptor, nodes that may have been retired before its own read
 *    section began. They were retired after the section of the descriptor's owner began, though,
 *    and the owner stays until the flag is gone, hence until every helper has begun. So one grace
 *    period outlasts the owner, and a second its helpers.
 */
#include "efrb_node.h"

#include <stdlib.h>

/* Immutable once published. */
struct descriptor {
    struct rcu_head rcu;
    struct efrb_internal *parent;
    enum efrb_side leaf_side;

    struct efrb_node *leaf, *subtree; /* Insert: the second takes the place of the first. */

    struct efrb_internal *grandparent; /* Remove. */
    enum efrb_side parent_side;
    efrb_update parent_update;
};

/* Where a search ended. Each update word was read before the child pointer below it, so a CAS that
 * finds the word unchanged and clean proves the pointer unchanged too. */
struct position {
    struct efrb_internal *grandparent, *parent;
    struct efrb_node *leaf;
    efrb_update grandparent_update, parent_update;
    enum efrb_side parent_side, leaf_side;
};

enum attempt { ATTEMPT_DONE, ATTEMPT_AGAIN, ATTEMPT_NO_MEMORY };

static efrb_update tagged(const struct descriptor *op, enum efrb_state state)
{
    return (efrb_update)op | state;
}

static struct descriptor *descriptor_of(efrb_update update)
{
    return (struct descriptor *)(update & ~EFRB_STATE_BITS);
}

static void free_block(struct rcu_head *block) { free(block); }

static void outlast_helpers(struct rcu_head *block) { urcu_memb_call_rcu(block, free_block); }

static void retire(struct rcu_head *block) { urcu_memb_call_rcu(block, outlast_helpers); }

static struct efrb_node *new_leaf(int64_t key, uint8_t infinity)
{
    struct efrb_node *leaf = malloc(sizeof *leaf);
    if (leaf)
        *leaf = (struct efrb_node){.key = key, .infinity = infinity, .is_leaf = true};
    return leaf;
}

/* Takes both leaves, and frees them if one is NULL or memory runs out. */
static struct efrb_internal *join_leaves(struct efrb_node *left, struct efrb_node *right)
{
    struct efrb_internal *joined = left && right ? malloc(sizeof *joined) : NULL;
    if (!joined) {
        free(left);
        free(right);
        return NULL;
    }
    joined->node = (struct efrb_node){.key = right->key, .infinity = right->infinity};
    atomic_init(&joined->child[EFRB_LEFT], left);
    atomic_init(&joined->child[EFRB_RIGHT], right);
    atomic_init(&joined->update, tagged(NULL, EFRB_CLEAN));
    return joined;
}

/* Frees a subtree that no thread can reach, rotating it into a list so as to need no stack. */
static void free_subtree(struct efrb_node *top)
{
    while (!top->is_leaf) {
        struct efrb_internal *node = efrb_as_internal(top);
        struct efrb_node *left = atomic_load(&node->child[EFRB_LEFT]);
        if (left->is_leaf) {
            top = atomic_load(&node->child[EFRB_RIGHT]);
            free(left);
            free(descriptor_of(atomic_load(&node->update)));
            free(node);
        } else {
            struct efrb_node *inner =
                atomic_exchange(&efrb_as_internal(left)->child[EFRB_RIGHT], top);
            atomic_store(&node->child[EFRB_LEFT], inner);
            top = left;
        }
    }
    free(top);
}

static enum efrb_side side_for(const struct efrb_node *node, int64_t key)
{
    return node->infinity || key < node->key ? EFRB_LEFT : EFRB_RIGHT;
}

static bool holds(const struct efrb_node *leaf, int64_t key)
{
    return !leaf->infinity && leaf->key == key;
}

/* The leaf was on the key's search path at some moment of the call. An operation that changes
 * nothing is linearized at that moment. */
static struct position search(const struct efrb_bst *tree, int64_t key)
{
    struct position at = {.leaf = &tree->root->node};
    do {
        at.grandparent = at.parent;
        at.grandparent_update = at.parent_update;
        at.parent_side = at.leaf_side;
        at.parent = efrb_as_internal(at.leaf);
        at.parent_update = atomic_load(&at.parent->update);
        at.leaf_side = side_for(at.leaf, key);
        at.leaf = atomic_load(&at.parent->child[at.leaf_side]);
    } while (!at.leaf->is_leaf);
    return at;
}

/* Flags or marks a node that was clean. On failure `seen` becomes what the node holds now. */
static bool claim(struct efrb_internal *node, efrb_update *seen, efrb_update wanted)
{
    if (!atomic_compare_exchange_strong(&node->update, seen, wanted))
        return false;
    struct descriptor *displaced = descriptor_of(*seen);
    if (displaced)
        retire(&displaced->rcu);
    return true;
}

static void unflag(struct efrb_internal *node, struct descriptor *op, enum efrb_state flag)
{
    efrb_update flagged = tagged(op, flag);
    atomic_compare_exchange_strong(&node->update, &flagged, tagged(op, EFRB_CLEAN));
}

static bool replace_child(struct efrb_internal *node, enum efrb_side side, struct efrb_node *old,
                          struct efrb_node *new)
{
    return atomic_compare_exchange_strong(&node->child[side], &old, new);
}

static void help_insert(struct descriptor *op)
{
    /* Linearization point of a successful insert. */
    if (replace_child(op->parent, op->leaf_side, op->leaf, op->subtree))
        retire(&op->leaf->rcu);
    unflag(op->parent, op, EFRB_IFLAG);
}

static void help_marked(struct descriptor *op)
{
    struct efrb_node *leaf = atomic_load(&op->parent->child[op->leaf_side]);
    struct efrb_node *sibling = atomic_load(&op->parent->child[!op->leaf_side]);
    /* Linearization point of a successful remove. */
    if (replace_child(op->grandparent, op->parent_side, &op->parent->node, sibling)) {
        retire(&op->parent->node.rcu);
        retire(&leaf->rcu);
    }
    unflag(op->grandparent, op, EFRB_DFLAG);
}

static void help(efrb_update update);

/* False if the parent changed first; the flag is then withdrawn. Every helper gets the same
 * answer. Each level of the recursion through help is another thread's operation. */
static bool help_remove(struct descriptor *op)
{
    efrb_update seen = op->parent_update;
    if (claim(op->parent, &seen, tagged(op, EFRB_MARK)) || seen == tagged(op, EFRB_MARK)) {
        help_marked(op);
        return true;
    }
    help(seen);
    unflag(op->grandparent, op, EFRB_DFLAG);
    return false;
}

static void help(efrb_update update)
{
    switch (efrb_state_of(update)) {
    case EFRB_IFLAG:
        help_insert(descriptor_of(update));
        break;
    case EFRB_DFLAG:
        help_remove(descriptor_of(update));
        break;
    case EFRB_MARK:
        help_marked(descriptor_of(update));
        break;
    case EFRB_CLEAN:
        break;
    }
}

/* The old leaf is copied, so that a child pointer never returns to an earlier value. */
static struct efrb_internal *new_subtree(const struct efrb_node *leaf, int64_t key)
{
    struct efrb_node *added = new_leaf(key, 0);
    struct efrb_node *copy = new_leaf(leaf->key, leaf->infinity);
    return side_for(leaf, key) == EFRB_LEFT ? join_leaves(added, copy) : join_leaves(copy, added);
}

static enum attempt try_insert(const struct position *at, int64_t key)
{
    efrb_update seen = at->parent_update;
    if (efrb_state_of(seen) != EFRB_CLEAN) {
        help(seen);
        return ATTEMPT_AGAIN;
    }
    struct descriptor *op = malloc(sizeof *op);
    struct efrb_internal *subtree = op ? new_subtree(at->leaf, key) : NULL;
    if (!subtree) {
        free(op);
        return ATTEMPT_NO_MEMORY;
    }
    *op = (struct descriptor){.parent = at->parent,
                              .leaf = at->leaf,
                              .leaf_side = at->leaf_side,
                              .subtree = &subtree->node};
    if (!claim(at->parent, &seen, tagged(op, EFRB_IFLAG))) {
        free_subtree(&subtree->node);
        free(op);
        help(seen);
        return ATTEMPT_AGAIN;
    }
    help_insert(op);
    return ATTEMPT_DONE;
}

/* The two sentinels see to it that a key's leaf has a grandparent. */
static enum attempt try_remove(const struct position *at)
{
    efrb_update seen = at->grandparent_update;
    efrb_update obstacle = efrb_state_of(seen) != EFRB_CLEAN ? seen : at->parent_update;
    if (efrb_state_of(obstacle) != EFRB_CLEAN) {
        help(obstacle);
        return ATTEMPT_AGAIN;
    }
    struct descriptor *op = malloc(sizeof *op);
    if (!op)
        return ATTEMPT_NO_MEMORY;
    *op = (struct descriptor){.parent = at->parent,
                              .leaf_side = at->leaf_side,
                              .grandparent = at->grandparent,
                              .parent_side = at->parent_side,
                              .parent_update = at->parent_update};
    if (!claim(at->grandparent, &seen, tagged(op, EFRB_DFLAG))) {
        free(op);
        help(seen);
        return ATTEMPT_AGAIN;
    }
    return help_remove(op) ? ATTEMPT_DONE : ATTEMPT_AGAIN;
}

/* Each attempt has a read section of its own, so that a starved thread delays no grace period. */
static enum efrb_result make_membership(struct efrb_bst *tree, int64_t key, bool present)
{
    for (;;) {
        urcu_memb_read_lock();
        struct position at = search(tree, key);
        if (holds(at.leaf, key) == present) {
            urcu_memb_read_unlock();
            return EFRB_UNCHANGED;
        }
        enum attempt attempt = present ? try_insert(&at, key) : try_remove(&at);
        urcu_memb_read_unlock();
        if (attempt != ATTEMPT_AGAIN)
            return attempt == ATTEMPT_DONE ? EFRB_CHANGED : EFRB_NO_MEMORY;
    }
}

enum efrb_result efrb_insert(struct efrb_bst *tree, int64_t key)
{
    return make_membership(tree, key, true);
}

enum efrb_result efrb_remove(struct efrb_bst *tree, int64_t key)
{
    return make_membership(tree, key, false);
}

/* A search that needs no update words, and is linearized in the same way. */
bool efrb_contains(const struct efrb_bst *tree, int64_t key)
{
    urcu_memb_read_lock();
    const struct efrb_node *node = &tree->root->node;
    while (!node->is_leaf)
        node = atomic_load(&efrb_as_internal(node)->child[side_for(node, key)]);
    bool found = holds(node, key);
    urcu_memb_read_unlock();
    return found;
}

struct efrb_bst *efrb_new(void)
{
    struct efrb_bst *tree = malloc(sizeof *tree);
    if (!tree)
        return NULL;
    tree->root = join_leaves(new_leaf(0, 1), new_leaf(0, 2));
    if (!tree->root) {
        free(tree);
        return NULL;
    }
    return tree;
}

void efrb_free(struct efrb_bst *tree)
{
    if (!tree)
        return;
    /* Once for each of the two grace periods that a retired block waits. */
    urcu_memb_barrier();
    urcu_memb_barrier();
    free_subtree(&tree->root->node);
    free(tree);
}

void efrb_thread_enter(void) { urcu_memb_register_thread(); }

void efrb_thread_leave(void) { urcu_memb_unregister_thread(); }
