/* The public operations, and the search phase.
 *
 * A search may walk through nodes that have been replaced. That is sound because keys are never
 * removed, a replaced subtree keeps its inner edges as they were, and an edge that survives a
 * replacement still leads to the same range of keys.
 */
#include "nlp_rbtree.h"

#include <stdlib.h>
#include <urcu/urcu-memb.h>

#include "tree.h"

struct nlp_rbtree *nlp_rbtree_create(void)
{
    struct nlp_rbtree *tree = calloc(1, sizeof *tree);
    if (tree)
        atomic_init(&tree->root_edge.up, &tree->sentinel);
    return tree;
}

static void free_from(struct nlp_node *node)
{
    if (!node)
        return;
    for (enum nlp_side side = NLP_LEFT; side <= NLP_RIGHT; side++) {
        free_from(nlp_child(node, side));
        free(node->below[side]);
    }
    nlp_free_node(node);
}

void nlp_rbtree_destroy(struct nlp_rbtree *tree)
{
    if (!tree)
        return;
    free_from(atomic_load(&tree->root_edge.down));
    free(tree);
    urcu_memb_barrier();
}

/* Returns the node that holds `key`, or else the one under which it belongs; NULL in an empty tree.
 *
 * Linearization point of contains, and of an insert that returns false: the last load here or, if
 * the node had been replaced by then, the moment before its replacement. */
static struct nlp_node *search(const struct nlp_rbtree *tree, int64_t key)
{
    struct nlp_node *node = atomic_load(&tree->root_edge.down);
    while (node && node->key != key) {
        struct nlp_node *child = nlp_child(node, nlp_side_of(node, key));
        if (!child)
            break;
        node = child;
    }
    return node;
}

bool nlp_rbtree_contains(const struct nlp_rbtree *tree, int64_t key)
{
    urcu_memb_read_lock();
    const struct nlp_node *node = search(tree, key);
    bool found = node && node->key == key;
    urcu_memb_read_unlock();
    return found;
}

static bool insert_root(struct nlp_rbtree *tree, int64_t key)
{
    struct nlp_node *root = nlp_new_leaf(key, false);
    struct nlp_node *none = NULL;
    root->above = &tree->root_edge;
    /* Linearization point of the first insert. */
    if (atomic_compare_exchange_strong(&tree->root_edge.down, &none, root))
        return true;
    free(root);
    return false;
}

static bool insert_under(struct nlp_node *parent, int64_t key, uint64_t priority)
{
    struct nlp_operation *op = nlp_new_insert(parent, key, priority);
    bool inserted = nlp_run(op);
    nlp_release(op, 1);
    return inserted;
}

bool nlp_rbtree_insert(struct nlp_rbtree *tree, int64_t key)
{
    /* Kept across attempts, so that an insert that keeps losing comes to outrank the others. */
    uint64_t priority = nlp_next_priority();
    bool present = false;
    bool inserted = false;
    while (!present && !inserted) {
        urcu_memb_read_lock();
        struct nlp_node *node = search(tree, key);
        if (!node)
            inserted = insert_root(tree, key);
        else if (node->key == key)
            present = true;
        else
            inserted = insert_under(node, key, priority);
        urcu_memb_read_unlock();
    }
    return inserted;
}
