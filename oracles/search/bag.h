/* A sorted multiset of keys with values, kept as a list of short sorted blocks. A small one is a
 * single array. */
#ifndef ORACLES_SEARCH_BAG_H
#define ORACLES_SEARCH_BAG_H

#include "oracles/budget.h"
#include "oracles/history.h"

enum { BAG_BLOCK = 128 };

struct bag_block {
    size_t count;
    struct visit entries[BAG_BLOCK];
};

/* All zeros is an empty bag. */
struct bag {
    size_t count;
    size_t block_count; /* Blocks in use. None of them is empty. */
    size_t pool_count;  /* Blocks made. `order` lists the unused ones after the others. */
    struct buffer pool, order;
};

static inline struct bag_block *bag_block(const struct bag *bag, size_t position)
{
    return (struct bag_block *)bag->pool.data + ((const uint32_t *)bag->order.data)[position];
}

void bag_clear(struct bag *bag);
void bag_release(struct bag *bag, struct budget *budget);

/* These give NULL where there is no such entry. */
const struct visit *bag_find(const struct bag *bag, int64_t key);
const struct visit *bag_least(const struct bag *bag);
const struct visit *bag_greatest(const struct bag *bag);

/* False if the memory is not to be had. */
bool bag_insert(struct bag *bag, struct budget *budget, struct visit entry);

/* Removes one entry with this key, which must be present, and returns its value. */
int64_t bag_remove(struct bag *bag, int64_t key);

#endif
