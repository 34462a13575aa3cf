#include <linfuzz.h>
#include <urcu/urcu-memb.h>

#include "nlp_rbtree.h"
#include "tree.h"

static void *create(void) { return nlp_rbtree_create(); }
static void destroy(void *tree) { nlp_rbtree_destroy(tree); }
static bool insert(void *tree, int64_t key) { return nlp_rbtree_insert(tree, key); }
static bool contains(void *tree, int64_t key) { return nlp_rbtree_contains(tree, key); }

static void thread_enter(void *tree, unsigned thread)
{
    (void)tree;
    (void)thread;
    urcu_memb_register_thread();
}

static void thread_leave(void *tree, unsigned thread)
{
    (void)tree;
    (void)thread;
    nlp_rbtree_flush_thread();
    urcu_memb_unregister_thread();
}

static const void *left(const void *node) { return nlp_child(node, NLP_LEFT); }
static const void *right(const void *node) { return nlp_child(node, NLP_RIGHT); }
static const void *parent(const void *node) { return nlp_parent(node); }
static int64_t key(const void *node) { return ((const struct nlp_node *)node)->key; }
static bool is_red(const void *node) { return ((const struct nlp_node *)node)->red; }

static const char *fault(const void *pointer)
{
    const struct nlp_node *node = pointer;
    struct nlp_record *record = atomic_load(&node->record);
    if (atomic_load(&node->above->down) != node)
        return "does not hang from its own edge";
    if (atomic_load(&node->maker))
        return "still waits for its up pointers to be fixed";
    if (record && record->mark == NLP_REBALANCE)
        return "still waits for a rebalance";
    if (record && nlp_status_of(nlp_operation_of(record)) != NLP_DISCARDED)
        return "is still claimed";
    return NULL;
}

static const char *check(void *self)
{
    const struct nlp_rbtree *tree = self;
    return linfuzz_check_red_black(&(struct linfuzz_tree){
        .root = atomic_load(&tree->root_edge.down),
        .left = left,
        .right = right,
        .key = key,
        .is_red = is_red,
        .parent = parent,
        .root_parent = &tree->sentinel,
        .fault = fault,
    });
}

LINFUZZ_SET(.name = "nlp_rbtree", .create = create, .destroy = destroy,
            .thread_enter = thread_enter, .thread_leave = thread_leave, .insert = insert,
            .contains = contains, .check = check, .progress = LINFUZZ_LOCK_FREE);
