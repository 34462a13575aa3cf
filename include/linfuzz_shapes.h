/* Ready-made invariant checks for an adapter's `check`. Included by linfuzz.h; docs/shapes.md is
 * the guide.
 *
 * Each returns NULL, or a sentence that names the node and the rule, valid until the next check.
 * A failure also puts a picture of the structure into the report. Call them from one thread at a
 * time, while no operation is in flight.
 */
#ifndef LINFUZZ_SHAPES_H
#define LINFUZZ_SHAPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum linfuzz_tree_layout {
    /* Every node holds a key of the set. */
    LINFUZZ_TREE_INTERNAL,
    /* The leaves hold the keys. Every other node has two children and routes an equal key right. */
    LINFUZZ_TREE_LEAF_ORIENTED,
    /* The same, but an equal key is routed left. */
    LINFUZZ_TREE_LEAF_ORIENTED_TIES_LEFT,
};

/* A binary search tree with distinct keys. No callback is given NULL or `nil`. */
struct linfuzz_tree {
    const void *root; /* NULL or `nil` if the tree is empty. */
    const void *(*left)(const void *node);
    const void *(*right)(const void *node);
    int64_t (*key)(const void *node);
    bool (*is_red)(const void *node); /* Only linfuzz_check_red_black needs it. */

    /* The rest is optional. */
    enum linfuzz_tree_layout layout;
    const void *nil; /* A shared node that stands for "no child". */
    /* 0 for an ordinary node; 1, 2, ... for sentinels above every key, in ascending order; -1, -2,
     * ... for those below. A sentinel is not asked for its key. */
    int (*sentinel)(const void *node);
    const void *(*parent)(const void *node);
    const void *root_parent; /* What `parent` must give for the root. */
    /* NULL, or what else is wrong with the node, such as "is still marked". */
    const char *(*fault)(const void *node);
    const size_t *size; /* How many keys the tree must hold, sentinels aside. */
    bool root_may_be_red;
};

/* Key order, no cycle or shared node, the layout's shape, and what the optional fields ask for. */
const char *linfuzz_check_search_tree(const struct linfuzz_tree *tree);

/* The same, and: a black root, no red child of a red node, equal black heights, and a height of at
 * most 2 log2(nodes + 1). */
const char *linfuzz_check_red_black(const struct linfuzz_tree *tree);

/* A binary heap in an array, from slot `first_slot` on. */
struct linfuzz_heap {
    const void *self; /* Passed to the callbacks. */
    size_t size;      /* How many values the heap says that it holds. */
    bool (*slot)(const void *self, size_t index, int64_t *key); /* False if the slot is empty. */

    /* The rest is optional. */
    size_t first_slot; /* The root's index, usually 0 or 1. */
    size_t capacity;   /* How many slots there are. If given, those past `size` must be empty. */
    /* NULL, or what else is wrong with the slot, such as "is still flagged". Empty slots are asked
     * too. */
    const char *(*fault)(const void *self, size_t index);
    bool largest_first;
};

/* Heap order, no holes, the right size, and no slot with a fault. */
const char *linfuzz_check_heap(const struct linfuzz_heap *heap);

#endif
