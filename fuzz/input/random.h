/* The seeded generator behind schedules and mutations. Stored inputs hold seeds, so its sequence
 * is part of the input format and never changes. */
#ifndef FUZZ_INPUT_RANDOM_H
#define FUZZ_INPUT_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

struct random {
    uint64_t state;
};

/* SplitMix64's output function; also serves to fold values into a hash. */
static inline uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

static inline uint64_t random_next(struct random *random)
{
    return scramble(random->state += UINT64_C(0x9e3779b97f4a7c15));
}

/* From 0 to bound - 1; 0 if bound is 0. */
static inline unsigned random_below(struct random *random, unsigned bound)
{
    return (unsigned)((random_next(random) >> 32) * bound >> 32);
}

static inline bool random_one_in(struct random *random, unsigned n)
{
    return random_below(random, n) == 0;
}

/* One of the small numbers listed; repeat a number to give it weight. */
#define PICK(random, ...)                                                                          \
    ((const uint8_t[]){__VA_ARGS__})[random_below(random, sizeof((const uint8_t[]){__VA_ARGS__}))]

/* The position of one of the set's bits, chosen by the high half of `bits`. The first four are
 * found without a branch, which the processor could only mispredict. */
static inline unsigned member_by(uint64_t bits, uint32_t set)
{
    unsigned skip = (unsigned)((bits >> 32) * (unsigned)__builtin_popcount(set) >> 32);
    for (; skip > 3; skip--)
        set &= set - 1;
    uint32_t second = set & (set - 1), third = second & (second - 1);
    const uint32_t rests[] = {set, second, third, third & (third - 1)};
    return (unsigned)__builtin_ctz(rests[skip]);
}

static inline unsigned random_member(struct random *random, uint32_t set)
{
    return member_by(random_next(random), set);
}

#endif
