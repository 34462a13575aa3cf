/* One interface over the bundled structures and the plain ones that they are measured beside. */
#ifndef BENCH_STRUCTURES_CONTENDER_H
#define BENCH_STRUCTURES_CONTENDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A heap's `remove` ignores the key, and takes the least. */
struct contender {
    const char *name;
    bool is_unsynchronised; /* Only lookups may overlap. */
    void *(*create)(size_t capacity);
    void (*destroy)(void *self);
    void (*thread_enter)(void), (*thread_leave)(void); /* Optional. */
    bool (*insert)(void *self, int64_t key);
    bool (*remove)(void *self, int64_t key);
    bool (*lookup)(void *self, int64_t key);
    int64_t (*traverse)(void *self); /* Returns the sum of the keys. */
};

/* plain_tree.c and plain_heap.c */
extern const struct contender tree_unlocked, tree_mutex, tree_rwlock, heap_mutex;
/* relativistic.c, once for each variant */
extern const struct contender rp_rbtree, rp_rbtree_epoch, rp_rbtree_locked, rp_rbtree_linear;
/* lock_free.c */
extern const struct contender efrb_bst, nlp_rbtree, flag_heap;

#endif
