/* A lock-free set of 64-bit integers: the non-blocking binary search tree of Ellen, Fatourou,
 * Ruppert and van Breugel (PODC 2010).
 *
 * Guarantees: contains, insert and remove are linearizable and, malloc aside, lock-free. None is
 * wait-free. Every int64_t is a legal key. The tree is not balanced.
 *
 * Conditions: a thread calls efrb_thread_enter before its first operation and efrb_thread_leave
 * after its last. Memory is freed through liburcu's memb flavour, so a thread that stalls inside an
 * operation delays freeing, and nothing else.
 */
#ifndef EFRB_BST_H
#define EFRB_BST_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct efrb_bst;

enum efrb_result {
    EFRB_UNCHANGED, /* Insert found the key present, or remove found it absent. */
    EFRB_CHANGED,
    EFRB_NO_MEMORY, /* The set is unchanged. */
};

/* NULL if memory runs out. */
struct efrb_bst *efrb_new(void);

/* No operation may be in flight. Returns once all of the tree's memory is free. */
void efrb_free(struct efrb_bst *tree);

/* A thread that registers with liburcu by itself skips these. */
void efrb_thread_enter(void);
void efrb_thread_leave(void);

bool efrb_contains(const struct efrb_bst *tree, int64_t key);
enum efrb_result efrb_insert(struct efrb_bst *tree, int64_t key);
enum efrb_result efrb_remove(struct efrb_bst *tree, int64_t key);

/* Write the tree for Graphviz, or as `Node (key, left, right)` and `Leaf (key)`. No update may be
 * in flight. False if writing fails or memory runs out. */
bool efrb_dump_dot(const struct efrb_bst *tree, FILE *out);
bool efrb_dump_ocaml(const struct efrb_bst *tree, FILE *out);

#endif
