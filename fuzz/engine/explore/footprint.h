/* What one step read and wrote. Two steps of different threads commute unless their footprints
 * conflict. Memory is folded onto a fixed number of slots, which can only add conflicts. */
#ifndef FUZZ_ENGINE_EXPLORE_FOOTPRINT_H
#define FUZZ_ENGINE_EXPLORE_FOOTPRINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FOOTPRINT_WORDS = 64 };

struct footprint {
    bool everything; /* It conflicts with any step. */
    uint64_t used;   /* The words that count; the others hold rubbish. */
    struct footprint_word {
        uint64_t touched, written;
    } words[FOOTPRINT_WORDS];
};

static inline void footprint_clear(struct footprint *footprint)
{
    footprint->everything = false;
    footprint->used = 0;
}

void footprint_add_memory(struct footprint *footprint, const void *address, size_t size,
                          bool writes);

/* The allocator's own state, which decides the addresses that later blocks get. */
void footprint_add_allocator(struct footprint *footprint);

/* A call conflicts with another thread's return, since their order says whether the two operations
 * overlap. Two calls commute, and so do two returns. */
void footprint_add_call(struct footprint *footprint);
void footprint_add_return(struct footprint *footprint, unsigned thread);

void footprint_merge(struct footprint *into, const struct footprint *from);
void footprint_copy(struct footprint *to, const struct footprint *from);

/* Whether `writer` writes anything that `other` reads or writes. */
bool footprint_affects(const struct footprint *writer, const struct footprint *other);
bool footprints_conflict(const struct footprint *a, const struct footprint *b);

#endif
