/* A pair that a 16-byte compare-and-swap keeps equal, read as two halves.
 * Expect: assertion
 */
#include "closed.h"

static _Alignas(16) union {
    __uint128_t both;
    uint64_t halves[2];
} pair;

static void wide_cas(unsigned thread)
{
    __uint128_t seen = __sync_val_compare_and_swap(&pair.both, 0, 0);
    if (FAULTY && thread == 0)
        seen =
            (__uint128_t)__atomic_load_n(&pair.halves[1], __ATOMIC_SEQ_CST) << 64 | (uint64_t)seen;
    assert(seen >> 64 == (uint64_t)seen);
    __sync_bool_compare_and_swap(&pair.both, seen, seen + ((__uint128_t)1 << 64) + 1);
}

CLOSED(2, wide_cas);
