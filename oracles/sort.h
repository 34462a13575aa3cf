/* A stable sort of numbered items by 64-bit keys, in linear time. */
#ifndef ORACLES_SORT_H
#define ORACLES_SORT_H

#include "oracles/budget.h"

#include <stdint.h>

/* Packed, since there may be tens of millions. */
struct __attribute__((packed, aligned(4))) keyed {
    uint64_t key;
    uint32_t id;
};

/* A key that sorts as the signed number does. */
static inline uint64_t signed_key(int64_t number) { return (uint64_t)number ^ UINT64_C(1) << 63; }

/* False if the memory is not to be had. A short array needs none. */
bool sort_keyed(struct keyed *items, size_t count, struct budget *budget);

#endif
