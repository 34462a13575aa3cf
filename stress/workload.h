/* Draws the workloads: for each life its length and keys, for each round its mix, skew and delays.
 */
#ifndef STRESS_WORKLOAD_H
#define STRESS_WORKLOAD_H

#include "fuzz/input/random.h"
#include "oracles/model.h"
#include "stress/stage.h"

/* A life no longer than this stays within a fixed pool of about 1,000 nodes. */
enum { SHORT_LIFETIME = 900 };

/* How long a round the checker can decide. It starts small, so early findings are small too. */
struct size_limit {
    uint32_t ops;
    bool was_reached;
};

struct workload {
    const struct linfuzz_adapter *adapter;
    unsigned threads;
    struct random random;
    uint32_t lifetime; /* The user's choice, or 0. */
    bool long_lives;
    uint64_t ops_in_short_lives, ops_in_long_lives;
    struct size_limit limits[2]; /* Indexed by `entangled`. */

    /* The current life. */
    uint32_t ops_left, ops_done;
    uint32_t keys;
    bool keys_spread; /* Over the adapter's whole range, both ends included. */
    uint64_t values_used;

    /* The current round. */
    bool entangled; /* It has operations that leave the checker no split or fast path. */
    uint32_t size;
};

struct workload workload_new(const struct linfuzz_adapter *adapter, unsigned threads, uint64_t seed,
                             uint32_t lifetime);

void workload_draw_life(struct workload *load);
bool workload_has_round(const struct workload *load);
void workload_draw_round(struct workload *load, struct stage *stage);

/* Takes note of how the round went. */
void workload_learn(struct workload *load, const struct stage *stage, bool decided);

#endif
