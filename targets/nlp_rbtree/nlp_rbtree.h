/* A lock-free red-black tree of 64-bit keys, with search and bottom-up insert and no delete.
 *
 * After Vitaliy Kubushyn's thesis of 2014. README.md lists each departure from it.
 *
 * Guarantees
 * - Both operations are linearizable and lock-free, as far as malloc is. Neither is wait-free.
 * - A search writes nothing to the tree. Inserts in different subtrees do not meet.
 * - Whenever no insert is in flight, the tree is a valid red-black tree.
 *
 * Operating conditions
 * - Link with -lurcu-memb. A thread calls urcu_memb_register_thread before its first insert or
 *   search. After its last it calls nlp_rbtree_flush_thread and then urcu_memb_unregister_thread.
 * - A rebalance cannot be abandoned, so the process aborts if an insert runs out of memory.
 */
#ifndef NLP_RBTREE_H
#define NLP_RBTREE_H

#include <stdbool.h>
#include <stdint.h>

struct nlp_rbtree;

/* Returns NULL if memory is short. */
struct nlp_rbtree *nlp_rbtree_create(void);

/* No other call on the tree may overlap this one. It waits until what has been flushed is freed,
 * so it must not be called from a read-side critical section. Accepts NULL. */
void nlp_rbtree_destroy(struct nlp_rbtree *tree);

/* Returns false if the key is already present. */
bool nlp_rbtree_insert(struct nlp_rbtree *tree, int64_t key);

bool nlp_rbtree_contains(const struct nlp_rbtree *tree, int64_t key);

/* A thread frees the nodes that it replaces during its later inserts. This leaves those that it
 * still holds to liburcu. It may be called at any time, such as before a long pause. */
void nlp_rbtree_flush_thread(void);

#endif
