/* An ordered map of 64-bit integers whose readers take no lock and never retry: the relativistic
 * red-black tree of Howard and Walpole (Concurrency and Computation, 2013).
 *
 * Guarantees: lookup, insert, remove, first and last are linearizable. Next, prev and traverse give
 * keys in order, skip no key that is present throughout the call, and give none that is absent
 * throughout. Updates take one lock. README.md says which files make up each variant.
 *
 * Conditions: a thread calls rp_thread_enter before its first operation and rp_thread_leave after
 * its last. An update must not be called inside a read section, since it may wait for readers.
 */
#ifndef RP_RBTREE_H
#define RP_RBTREE_H

#include <stdbool.h>
#include <stdint.h>

struct rp_rbtree;

struct rp_entry {
    int64_t key, value;
};

enum rp_result {
    RP_UNCHANGED, /* Insert found the key present, or remove found it absent. */
    RP_CHANGED,
    RP_NO_MEMORY, /* The map is unchanged. */
};

/* NULL if memory runs out. */
struct rp_rbtree *rp_new(void);

/* No operation may be in flight. Returns once all of the tree's memory is free. */
void rp_free(struct rp_rbtree *tree);

void rp_thread_enter(void);
void rp_thread_leave(void);

enum rp_result rp_insert(struct rp_rbtree *tree, int64_t key, int64_t value);
enum rp_result rp_remove(struct rp_rbtree *tree, int64_t key);

/* Each returns false if there is no such entry. The key of next and prev need not be present. */
bool rp_lookup(const struct rp_rbtree *tree, int64_t key, int64_t *value);
bool rp_first(const struct rp_rbtree *tree, struct rp_entry *entry);
bool rp_last(const struct rp_rbtree *tree, struct rp_entry *entry);
bool rp_next(const struct rp_rbtree *tree, int64_t key, struct rp_entry *entry);
bool rp_prev(const struct rp_rbtree *tree, int64_t key, struct rp_entry *entry);

typedef void rp_visit_fn(void *context, int64_t key, int64_t value);

/* Visits the entries in ascending order. `visit` may read the tree, but not update it. */
void rp_traverse(struct rp_rbtree *tree, rp_visit_fn *visit, void *context);

#endif
