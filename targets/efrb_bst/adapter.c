#include "efrb_node.h"

#include <assert.h>
#include <linfuzz.h>

static void *create(void) { return efrb_new(); }
static void destroy(void *tree) { efrb_free(tree); }

static void thread_enter(void *tree, unsigned thread)
{
    (void)tree, (void)thread;
    efrb_thread_enter();
}

static void thread_leave(void *tree, unsigned thread)
{
    (void)tree, (void)thread;
    efrb_thread_leave();
}

static bool changed(enum efrb_result result)
{
    assert(result != EFRB_NO_MEMORY);
    return result == EFRB_CHANGED;
}

static bool insert(void *tree, int64_t key) { return changed(efrb_insert(tree, key)); }
static bool remove_key(void *tree, int64_t key) { return changed(efrb_remove(tree, key)); }
static bool contains(void *tree, int64_t key) { return efrb_contains(tree, key); }

static const void *child_of(const struct efrb_node *node, enum efrb_side side)
{
    return node->is_leaf ? NULL : atomic_load(&efrb_as_internal(node)->child[side]);
}

static const void *left_of(const void *node) { return child_of(node, EFRB_LEFT); }
static const void *right_of(const void *node) { return child_of(node, EFRB_RIGHT); }
static int64_t key_of(const void *node) { return ((const struct efrb_node *)node)->key; }
static int infinity_of(const void *node) { return ((const struct efrb_node *)node)->infinity; }

static const char *fault_of(const void *any)
{
    const struct efrb_node *node = any;
    if (node->is_leaf || efrb_state_of(atomic_load(&efrb_as_internal(node)->update)) == EFRB_CLEAN)
        return NULL;
    return "is still flagged or marked";
}

static const char *check(void *self)
{
    const struct efrb_bst *tree = self;
    return linfuzz_check_search_tree(&(struct linfuzz_tree){
        .root = tree->root,
        .layout = LINFUZZ_TREE_LEAF_ORIENTED,
        .left = left_of,
        .right = right_of,
        .key = key_of,
        .sentinel = infinity_of,
        .fault = fault_of,
    });
}

LINFUZZ_SET(.name = "efrb_bst", .create = create, .destroy = destroy, .thread_enter = thread_enter,
            .thread_leave = thread_leave, .check = check, .insert = insert, .remove = remove_key,
            .contains = contains, .key_min = INT64_MIN, .key_max = INT64_MAX,
            .progress = LINFUZZ_LOCK_FREE);
