/* A direct-mapped table whose insert claims the slot before the value is in it.
 * Expect: linearizability
 */
#include "closed.h"

enum { KEYS = 2048, CLAIMED = -1 };

static _Atomic int64_t slots[KEYS + 1];

static bool insert(void *self, int64_t key, int64_t value)
{
    (void)self;
    int64_t empty = 0;
    if (!atomic_compare_exchange_strong(&slots[key], &empty, FAULTY ? CLAIMED : value))
        return false;
    if (FAULTY)
        atomic_store(&slots[key], value);
    return true;
}

static bool lookup(void *self, int64_t key, int64_t *value)
{
    (void)self;
    *value = atomic_load(&slots[key]);
    return *value != 0;
}

static bool remove_key(void *self, int64_t key)
{
    (void)self;
    return atomic_exchange(&slots[key], 0) != 0;
}

LINFUZZ_MAP(.name = "table", .create = create_nothing, .insert = insert, .lookup = lookup,
            .remove = remove_key, .key_min = 1, .key_max = KEYS);
