#include "oracles/search/memo.h"

#include <string.h>

enum { FIRST_SLOTS = 32, COPIED_IN_PLACE = 1 << 14 };

struct entry {
    uint64_t low, high; /* `high` is odd, or 0 in a free slot. */
    uint64_t spent;
};

static struct entry entry_for(fingerprint_t position, uint64_t spent)
{
    return (struct entry){(uint64_t)position, (uint64_t)(position >> 64) | 1, spent};
}

/* Whether the failure of `a` implies that of `b`. */
static bool implies(const struct entry *a, const struct entry *b)
{
    return a->low == b->low && a->high == b->high && !(a->spent & ~b->spent);
}

bool memo_rules_out(const struct memo *memo, fingerprint_t position, uint64_t spent)
{
    if (!memo->count)
        return false;
    const struct entry *table = memo->table.data, wanted = entry_for(position, spent);
    size_t mask = memo->slots - 1;
    for (size_t slot = wanted.low & mask; table[slot].high; slot = (slot + 1) & mask)
        if (implies(&table[slot], &wanted))
            return true;
    return false;
}

static void place(struct memo *memo, struct entry entry)
{
    struct entry *table = memo->table.data;
    size_t mask = memo->slots - 1, slot = entry.low & mask;
    while (table[slot].high && !implies(&entry, &table[slot]))
        slot = (slot + 1) & mask;
    memo->count += !table[slot].high;
    table[slot] = entry;
}

static void refill(struct memo *memo, size_t slots, const struct entry *old, size_t old_slots)
{
    memset(memo->table.data, 0, slots * sizeof *old);
    memo->slots = slots;
    memo->count = 0;
    for (size_t i = 0; i < old_slots; i++)
        if (old[i].high)
            place(memo, old[i]);
}

/* A small table grows within its buffer, so that short histories stop allocating. */
static bool grow(struct memo *memo, struct budget *budget)
{
    size_t old_slots = memo->slots, slots = old_slots ? 2 * old_slots : FIRST_SLOTS;
    if (slots <= COPIED_IN_PLACE) {
        struct entry *table =
            buffer_reserve(&memo->table, budget, slots + old_slots, sizeof *table);
        if (table)
            refill(memo, slots, memcpy(table + slots, table, old_slots * sizeof *table), old_slots);
        return table;
    }
    struct buffer old = memo->table, fresh = {0};
    if (!buffer_reserve(&fresh, budget, slots, sizeof(struct entry)))
        return false;
    memo->table = fresh;
    refill(memo, slots, old.data, old_slots);
    buffer_release(&old, budget);
    return true;
}

bool memo_add(struct memo *memo, struct budget *budget, fingerprint_t position, uint64_t spent)
{
    if (3 * memo->count >= 2 * memo->slots && !grow(memo, budget))
        return false;
    place(memo, entry_for(position, spent));
    return true;
}
