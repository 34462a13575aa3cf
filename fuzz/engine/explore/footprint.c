#include "fuzz/engine/explore/footprint.h"

#include "fuzz/input/input.h"

/* The last word stands for what is not memory: a bit for each thread's returns, then these. */
enum { OTHER_WORD = FOOTPRINT_WORDS - 1, ALLOCATOR_BIT = MAX_THREADS };

enum {
    SLOT_BYTES = 4,
    MEMORY_SLOTS = OTHER_WORD * 64,
    /* The heap, the statics and each stack start at slots far apart. */
    REGION_SHIFT = 24,
    REGION_STRIDE = 1531,
};

static void add(struct footprint *footprint, uint64_t index, uint64_t touched, uint64_t written)
{
    struct footprint_word *word = &footprint->words[index];
    if (!(footprint->used >> index & 1))
        *word = (struct footprint_word){0};
    footprint->used |= UINT64_C(1) << index;
    word->touched |= touched;
    word->written |= written;
}

void footprint_add_memory(struct footprint *footprint, const void *address, size_t size,
                          bool writes)
{
    if (size >= (size_t)MEMORY_SLOTS * SLOT_BYTES) {
        footprint->everything = true;
        return;
    }
    uintptr_t start = (uintptr_t)address;
    for (uintptr_t at = start - start % SLOT_BYTES; at < start + size; at += SLOT_BYTES) {
        uint64_t slot = (at / SLOT_BYTES + (at >> REGION_SHIFT) * REGION_STRIDE) % MEMORY_SLOTS;
        uint64_t bit = UINT64_C(1) << slot % 64;
        add(footprint, slot / 64, bit, writes ? bit : 0);
    }
}

void footprint_add_allocator(struct footprint *footprint)
{
    add(footprint, OTHER_WORD, UINT64_C(1) << ALLOCATOR_BIT, UINT64_C(1) << ALLOCATOR_BIT);
}

void footprint_add_call(struct footprint *footprint)
{
    add(footprint, OTHER_WORD, (UINT64_C(1) << MAX_THREADS) - 1, 0);
}

void footprint_add_return(struct footprint *footprint, unsigned thread)
{
    add(footprint, OTHER_WORD, UINT64_C(1) << thread, UINT64_C(1) << thread);
}

void footprint_merge(struct footprint *into, const struct footprint *from)
{
    into->everything |= from->everything;
    for (uint64_t rest = from->used; rest; rest &= rest - 1) {
        unsigned index = (unsigned)__builtin_ctzll(rest);
        add(into, index, from->words[index].touched, from->words[index].written);
    }
}

void footprint_copy(struct footprint *to, const struct footprint *from)
{
    footprint_clear(to);
    footprint_merge(to, from);
}

bool footprint_affects(const struct footprint *writer, const struct footprint *other)
{
    for (uint64_t rest = writer->used & other->used; rest; rest &= rest - 1) {
        unsigned index = (unsigned)__builtin_ctzll(rest);
        if (writer->words[index].written & other->words[index].touched)
            return true;
    }
    return writer->everything || other->everything;
}

bool footprints_conflict(const struct footprint *a, const struct footprint *b)
{
    return footprint_affects(a, b) || footprint_affects(b, a);
}
