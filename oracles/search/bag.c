#include "oracles/search/bag.h"

#include <string.h>

void bag_clear(struct bag *bag) { bag->count = bag->block_count = 0; }

void bag_release(struct bag *bag, struct budget *budget)
{
    buffer_release(&bag->pool, budget);
    buffer_release(&bag->order, budget);
}

/* The first block that reaches `key`, or else the last. */
static size_t block_for(const struct bag *bag, int64_t key)
{
    size_t low = 0, high = bag->block_count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const struct bag_block *block = bag_block(bag, middle);
        if (block->entries[block->count - 1].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static size_t entries_below(const struct bag_block *block, int64_t key)
{
    size_t low = 0, span = block->count;
    for (; span > 1; span -= span / 2)
        low += block->entries[low + span / 2 - 1].key < key ? span / 2 : 0;
    return low + (span && block->entries[low].key < key);
}

const struct visit *bag_find(const struct bag *bag, int64_t key)
{
    if (!bag->count)
        return NULL;
    const struct bag_block *block = bag_block(bag, block_for(bag, key));
    size_t slot = entries_below(block, key);
    return slot < block->count && block->entries[slot].key == key ? &block->entries[slot] : NULL;
}

const struct visit *bag_least(const struct bag *bag)
{
    return bag->count ? bag_block(bag, 0)->entries : NULL;
}

const struct visit *bag_greatest(const struct bag *bag)
{
    if (!bag->count)
        return NULL;
    const struct bag_block *block = bag_block(bag, bag->block_count - 1);
    return &block->entries[block->count - 1];
}

static bool open_block(struct bag *bag, struct budget *budget, size_t position)
{
    if (bag->block_count == bag->pool_count) {
        if (!buffer_reserve(&bag->pool, budget, bag->pool_count + 1, sizeof(struct bag_block)) ||
            !buffer_reserve(&bag->order, budget, bag->pool_count + 1, sizeof(uint32_t)))
            return false;
        ((uint32_t *)bag->order.data)[bag->pool_count] = (uint32_t)bag->pool_count;
        bag->pool_count++;
    }
    uint32_t *order = bag->order.data;
    uint32_t unused = order[bag->block_count];
    memmove(order + position + 1, order + position,
            (bag->block_count++ - position) * sizeof *order);
    order[position] = unused;
    bag_block(bag, position)->count = 0;
    return true;
}

static void close_block(struct bag *bag, size_t position)
{
    uint32_t *order = bag->order.data;
    uint32_t emptied = order[position];
    memmove(order + position, order + position + 1,
            (--bag->block_count - position) * sizeof *order);
    order[bag->block_count] = emptied;
}

static bool split_block(struct bag *bag, struct budget *budget, size_t position)
{
    if (!open_block(bag, budget, position + 1))
        return false;
    struct bag_block *lower = bag_block(bag, position), *upper = bag_block(bag, position + 1);
    lower->count = upper->count = BAG_BLOCK / 2;
    memcpy(upper->entries, lower->entries + BAG_BLOCK / 2, sizeof lower->entries / 2);
    return true;
}

bool bag_insert(struct bag *bag, struct budget *budget, struct visit entry)
{
    if (!bag->count && !open_block(bag, budget, 0))
        return false;
    size_t position = block_for(bag, entry.key);
    if (bag_block(bag, position)->count == BAG_BLOCK) {
        if (!split_block(bag, budget, position))
            return false;
        position = block_for(bag, entry.key);
    }
    struct bag_block *block = bag_block(bag, position);
    size_t slot = block->count++;
    for (; slot > 0 && block->entries[slot - 1].key > entry.key; slot--)
        block->entries[slot] = block->entries[slot - 1];
    block->entries[slot] = entry;
    bag->count++;
    return true;
}

int64_t bag_remove(struct bag *bag, int64_t key)
{
    size_t position = block_for(bag, key);
    struct bag_block *block = bag_block(bag, position);
    size_t slot = entries_below(block, key);
    int64_t value = block->entries[slot].value;
    bag->count--;
    block->count--;
    memmove(block->entries + slot, block->entries + slot + 1,
            (block->count - slot) * sizeof *block->entries);
    if (!block->count)
        close_block(bag, position);
    return value;
}
