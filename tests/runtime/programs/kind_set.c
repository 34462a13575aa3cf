/* A set of bits whose insert tests and sets in two steps.
 * Expect: linearizability
 */
#include "closed.h"

static _Atomic uint64_t bits;

static bool insert(void *self, int64_t key)
{
    (void)self;
    uint64_t bit = UINT64_C(1) << key, seen = atomic_load(&bits);
    uint64_t old = atomic_fetch_or(&bits, bit);
    return !((FAULTY ? seen : old) & bit);
}

static bool contains(void *self, int64_t key)
{
    (void)self;
    return atomic_load(&bits) >> key & 1;
}

LINFUZZ_SET(.name = "bits", .create = create_nothing, .insert = insert, .contains = contains,
            .key_min = 0, .key_max = 63, .progress = LINFUZZ_LOCK_FREE,
            .wait_free = {{"insert", 2}, {"contains", 1}});
