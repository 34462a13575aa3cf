/* Compiled once for each variant of the relativistic tree, with VARIANT as its name. */
#include "bench/structures/contender.h"
#include "targets/rp_rbtree/rp_rbtree.h"

#ifndef VARIANT
#define VARIANT rp_rbtree
#endif
#define QUOTE(name) #name
#define NAME_OF(name) QUOTE(name)

static void *create(size_t capacity)
{
    (void)capacity;
    return rp_new();
}

static void destroy(void *tree) { rp_free(tree); }
static bool insert(void *tree, int64_t key) { return rp_insert(tree, key, key) == RP_CHANGED; }
static bool remove_key(void *tree, int64_t key) { return rp_remove(tree, key) == RP_CHANGED; }

static bool lookup(void *tree, int64_t key)
{
    static _Thread_local int64_t value;
    return rp_lookup(tree, key, &value);
}

static void add_key(void *sum, int64_t key, int64_t value)
{
    (void)value;
    *(int64_t *)sum += key;
}

static int64_t traverse(void *tree)
{
    int64_t sum = 0;
    rp_traverse(tree, add_key, &sum);
    return sum;
}

const struct contender VARIANT = {
    .name = NAME_OF(VARIANT),
    .create = create,
    .destroy = destroy,
    .thread_enter = rp_thread_enter,
    .thread_leave = rp_thread_leave,
    .insert = insert,
    .remove = remove_key,
    .lookup = lookup,
    .traverse = traverse,
};
