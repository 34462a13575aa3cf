/* A tree's life, its spare nodes, and the two updates. */
#include "rp_node.h"

#include <assert.h>
#include <stdlib.h>

struct rp_rbtree *rp_new(void)
{
    struct rp_rbtree *tree = calloc(1, sizeof *tree);
    if (tree && !rp_lock_init(tree)) {
        free(tree);
        return NULL;
    }
    return tree;
}

static void free_subtree(struct rp_node *node)
{
    if (!node)
        return;
    free_subtree(rp_child(node, RP_LEFT));
    free_subtree(rp_child(node, RP_RIGHT));
    free(node);
}

static struct rp_node *take_spare(struct rp_rbtree *tree)
{
    struct rp_node *node = tree->spares;
    assert(node);
    tree->spares = node->parent;
    tree->spare_count--;
    return node;
}

void rp_free(struct rp_rbtree *tree)
{
    if (!tree)
        return;
    rp_drain();
    free_subtree(rp_child(&tree->header, RP_LEFT));
    while (tree->spares)
        free(take_spare(tree));
    rp_lock_destroy(tree);
    free(tree);
}

void rp_thread_enter(void) { rp_register_reader(); }

void rp_thread_leave(void) { rp_unregister_reader(); }

static bool reserve(struct rp_rbtree *tree, size_t nodes)
{
    for (; tree->spare_count < nodes; tree->spare_count++) {
        struct rp_node *node = malloc(sizeof *node);
        if (!node)
            return false;
        node->parent = tree->spares;
        tree->spares = node;
    }
    return true;
}

struct rp_node *rp_new_node(struct rp_rbtree *tree, int64_t key, int64_t value, bool red)
{
    struct rp_node *node = take_spare(tree);
    *node = (struct rp_node){.key = key, .value = value, .red = red};
    return node;
}

/* Where the key is, or belongs. */
static struct rp_place locate(struct rp_rbtree *tree, int64_t key)
{
    struct rp_place place = {&tree->header, RP_LEFT};
    for (;;) {
        struct rp_node *node = rp_child(place.parent, place.side);
        if (!node || node->key == key)
            return place;
        place = (struct rp_place){node, key < node->key ? RP_LEFT : RP_RIGHT};
    }
}

static enum rp_result insert_at(struct rp_rbtree *tree, struct rp_place place, int64_t key,
                                int64_t value)
{
    if (rp_child(place.parent, place.side))
        return RP_UNCHANGED;
    if (!reserve(tree, 1 + RP_BALANCE_COPIES))
        return RP_NO_MEMORY;
    struct rp_node *node = rp_new_node(tree, key, value, true);
    rp_publish(place.parent, place.side, node); /* Linearization point. */
    rp_balance_after_insert(tree, node);
    return RP_CHANGED;
}

/* A leaf, in the paper's sense, has at most one child. */
static struct rp_place remove_leaf(struct rp_node *node)
{
    struct rp_place place = {node->parent, RP_SIDE_OF(node)};
    struct rp_node *left = rp_child(node, RP_LEFT);
    /* Linearization point. */
    rp_publish(place.parent, place.side, left ? left : rp_child(node, RP_RIGHT));
    rp_retire(node);
    return place;
}

/* NULL unless the node has two children. */
static struct rp_node *successor_of_interior(const struct rp_node *node)
{
    struct rp_node *successor = rp_child(node, RP_LEFT) ? rp_child(node, RP_RIGHT) : NULL;
    while (successor && rp_child(successor, RP_LEFT))
        successor = rp_child(successor, RP_LEFT);
    return successor;
}

static enum rp_result remove_at(struct rp_rbtree *tree, struct rp_place place)
{
    struct rp_node *node = rp_child(place.parent, place.side);
    if (!node)
        return RP_UNCHANGED;
    struct rp_node *successor = successor_of_interior(node);
    if (!reserve(tree, (successor ? rp_interior_copies(node, successor) : 0) + RP_BALANCE_COPIES))
        return RP_NO_MEMORY;
    bool loses_black = !(successor ? successor : node)->red;
    struct rp_place vacated =
        successor ? rp_remove_interior(tree, node, successor) : remove_leaf(node);
    if (loses_black)
        rp_balance_after_remove(tree, vacated);
    return RP_CHANGED;
}

enum rp_result rp_insert(struct rp_rbtree *tree, int64_t key, int64_t value)
{
    rp_write_lock(tree);
    enum rp_result result = insert_at(tree, locate(tree, key), key, value);
    rp_write_unlock(tree);
    return result;
}

enum rp_result rp_remove(struct rp_rbtree *tree, int64_t key)
{
    rp_write_lock(tree);
    enum rp_result result = remove_at(tree, locate(tree, key));
    rp_write_unlock(tree);
    return result;
}
