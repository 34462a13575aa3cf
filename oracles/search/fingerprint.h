/* 128-bit hashes that add up: a collection's is the sum of its members', so it follows each change
 * in constant time. */
#ifndef ORACLES_SEARCH_FINGERPRINT_H
#define ORACLES_SEARCH_FINGERPRINT_H

#include <stdint.h>

typedef unsigned __int128 fingerprint_t;

/* The finaliser of SplitMix64, a bijection. */
static inline uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* Distinct pairs have distinct fingerprints. */
static inline fingerprint_t fingerprint_of(uint64_t first, uint64_t second)
{
    uint64_t low = scramble(scramble(first + UINT64_C(0x9e3779b97f4a7c15)) + second);
    return (fingerprint_t)scramble(low + first + 1) << 64 | low;
}

#endif
