/* The heap's memory layout, and transactions over up to three of its slots. Private to the library.
 *
 * Every atomic access is sequentially consistent. Every shared write is a CAS, so on x86 weaker
 * orderings would compile to the same code. Views last as long as the RCU read-side section.
 */
#ifndef FLAG_HEAP_SLOTS_H
#define FLAG_HEAP_SLOTS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SIZE_SLOT, ROOT_SLOT };

enum node_status { EMPTY, DONE, BUBBLING_UP, BUBBLING_DOWN };

/* Immutable, and fresh on every change, so a CAS that expects a replaced node fails. */
struct node {
    int64_t value; /* In SIZE_SLOT, the number of slots taken. */
    size_t slot;
    enum node_status status;
    struct opdict_entry *owner; /* NULL unless the node is bubbling. */
};

/* One entry of the operation dictionary. Its address is the operation's id. */
struct opdict_entry {
    _Atomic(struct node *) node; /* The operation's bubbling node; NULL once it has none. */
};

/* All zeros is a slot that has never been used, which reads as EMPTY with value 0. */
struct slot {
    /* Flagged: a descriptor's address plus 1. Unflagged: an even stamp that only grows. */
    _Atomic uint64_t info;
    _Atomic(struct node *) node;
};

struct flag_heap {
    size_t capacity;
    struct slot slots[]; /* capacity + 1; the children of slot i are 2i and 2i + 1. */
};

/* A slot as it was read, and what a transaction is to put there. */
struct view {
    struct slot *slot;
    uint64_t stamp;
    struct node *seen;
    struct node content; /* A copy of *seen, with `slot` always set. */
    struct node *fresh;  /* NULL: the slot keeps its node. */
};

#define MAX_VIEWS 3

static inline bool is_flagged(uint64_t info) { return info & 1; }

static inline bool is_bubbling(const struct node *node)
{
    return node->status == BUBBLING_UP || node->status == BUBBLING_DOWN;
}

/* Never returns NULL. */
void *flag_heap_allocate(size_t size);

/* Helps any transaction that has the slot flagged. The content is what the slot held at some
 * instant during the call. Views of different slots need not agree with each other. */
struct view flag_heap_read(struct flag_heap *heap, size_t index);

/* Installs all the fresh nodes at one instant, unless a viewed slot has been flagged since it was
 * read, and moves the dictionary entries with them. Takes over the fresh nodes either way. The
 * views stand in ascending order of slot. */
bool flag_heap_transact(const struct view *views, size_t count);

#endif
