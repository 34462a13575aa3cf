#include "bench/structures/contender.h"
#include "targets/efrb_bst/efrb_bst.h"
#include "targets/flag_heap/flag_heap.h"
#include "targets/nlp_rbtree/nlp_rbtree.h"

#include <urcu/urcu-memb.h>

static void *create_efrb(size_t capacity)
{
    (void)capacity;
    return efrb_new();
}

static void destroy_efrb(void *tree) { efrb_free(tree); }
static bool insert_efrb(void *tree, int64_t key) { return efrb_insert(tree, key) == EFRB_CHANGED; }
static bool remove_efrb(void *tree, int64_t key) { return efrb_remove(tree, key) == EFRB_CHANGED; }
static bool lookup_efrb(void *tree, int64_t key) { return efrb_contains(tree, key); }

const struct contender efrb_bst = {
    .name = "efrb_bst",
    .create = create_efrb,
    .destroy = destroy_efrb,
    .thread_enter = efrb_thread_enter,
    .thread_leave = efrb_thread_leave,
    .insert = insert_efrb,
    .remove = remove_efrb,
    .lookup = lookup_efrb,
};

static void *create_nlp(size_t capacity)
{
    (void)capacity;
    return nlp_rbtree_create();
}

static void destroy_nlp(void *tree) { nlp_rbtree_destroy(tree); }
static bool insert_nlp(void *tree, int64_t key) { return nlp_rbtree_insert(tree, key); }

static void leave_nlp(void)
{
    nlp_rbtree_flush_thread();
    urcu_memb_unregister_thread();
}

const struct contender nlp_rbtree = {
    .name = "nlp_rbtree",
    .create = create_nlp,
    .destroy = destroy_nlp,
    .thread_enter = urcu_memb_register_thread,
    .thread_leave = leave_nlp,
    .insert = insert_nlp,
};

static void *create_heap(size_t capacity) { return flag_heap_create(capacity); }
static void destroy_heap(void *heap) { flag_heap_destroy(heap); }
static bool insert_heap(void *heap, int64_t key) { return flag_heap_insert(heap, key); }
static bool take_least(void *heap, int64_t key) { return flag_heap_delete_min(heap, &key); }

const struct contender flag_heap = {
    .name = "flag_heap",
    .create = create_heap,
    .destroy = destroy_heap,
    .thread_enter = urcu_memb_register_thread,
    .thread_leave = urcu_memb_unregister_thread,
    .insert = insert_heap,
    .remove = take_least,
};
