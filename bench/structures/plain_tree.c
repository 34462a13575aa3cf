/* libbsd's red-black tree, with no lock, a mutex or a reader-writer lock. To be a fair rival, its
 * nodes are as small as the relativistic tree's, and its lookup descends without branching too. */
#include "bench/structures/contender.h"
#include "cli/error.h"

#include <bsd/sys/tree.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdlib.h>

struct node {
    int64_t key;
    RB_ENTRY(node) links;
};

struct tree {
    RB_HEAD(nodes, node) nodes;
    alignas(64) pthread_mutex_t mutex;
    pthread_rwlock_t rwlock;
};

static int compare(const struct node *a, const struct node *b)
{
    return (a->key > b->key) - (a->key < b->key);
}

RB_GENERATE_INTERNAL(nodes, node, links, compare, __attribute__((unused)) static)

static void *create(size_t capacity)
{
    (void)capacity;
    struct tree *tree = allocated(aligned_alloc(alignof(struct tree), sizeof *tree));
    *tree = (struct tree){.mutex = PTHREAD_MUTEX_INITIALIZER,
                          .rwlock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP};
    return tree;
}

static void free_subtree(struct node *node)
{
    if (!node)
        return;
    free_subtree(RB_LEFT(node, links));
    free_subtree(RB_RIGHT(node, links));
    free(node);
}

static void destroy(void *self)
{
    free_subtree(RB_ROOT(&((struct tree *)self)->nodes));
    free(self);
}

static struct node *find(struct tree *tree, int64_t key)
{
    struct node *node = RB_ROOT(&tree->nodes);
    while (node && node->key != key)
        node = *(key > node->key ? &RB_RIGHT(node, links) : &RB_LEFT(node, links));
    return node;
}

static bool lookup(void *tree, int64_t key) { return find(tree, key) != NULL; }

static bool insert(void *self, int64_t key)
{
    struct node *node = allocated(malloc(sizeof *node));
    node->key = key;
    bool present = RB_INSERT(nodes, &((struct tree *)self)->nodes, node) != NULL;
    if (present)
        free(node);
    return !present;
}

static bool remove_key(void *self, int64_t key)
{
    struct node *node = find(self, key);
    if (!node)
        return false;
    RB_REMOVE(nodes, &((struct tree *)self)->nodes, node);
    free(node);
    return true;
}

#define LOCKED(name, call, field, lock, unlock)                                                    \
    static bool name(void *self, int64_t key)                                                      \
    {                                                                                              \
        lock(&((struct tree *)self)->field);                                                       \
        bool result = call(self, key);                                                             \
        unlock(&((struct tree *)self)->field);                                                     \
        return result;                                                                             \
    }

LOCKED(mutex_insert, insert, mutex, pthread_mutex_lock, pthread_mutex_unlock)
LOCKED(mutex_remove, remove_key, mutex, pthread_mutex_lock, pthread_mutex_unlock)
LOCKED(mutex_lookup, lookup, mutex, pthread_mutex_lock, pthread_mutex_unlock)
LOCKED(rwlock_insert, insert, rwlock, pthread_rwlock_wrlock, pthread_rwlock_unlock)
LOCKED(rwlock_remove, remove_key, rwlock, pthread_rwlock_wrlock, pthread_rwlock_unlock)
LOCKED(rwlock_lookup, lookup, rwlock, pthread_rwlock_rdlock, pthread_rwlock_unlock)

const struct contender tree_unlocked = {
    .name = "no lock",
    .is_unsynchronised = true,
    .create = create,
    .destroy = destroy,
    .insert = insert,
    .remove = remove_key,
    .lookup = lookup,
};

const struct contender tree_mutex = {
    .name = "mutex",
    .create = create,
    .destroy = destroy,
    .insert = mutex_insert,
    .remove = mutex_remove,
    .lookup = mutex_lookup,
};

const struct contender tree_rwlock = {
    .name = "rwlock",
    .create = create,
    .destroy = destroy,
    .insert = rwlock_insert,
    .remove = rwlock_remove,
    .lookup = rwlock_lookup,
};
