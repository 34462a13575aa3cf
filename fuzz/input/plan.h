/* A scenario read beside an adapter: which operation each byte stands for, with which arguments,
 * on which thread. */
#ifndef FUZZ_INPUT_PLAN_H
#define FUZZ_INPUT_PLAN_H

#include "fuzz/input/input.h"
#include "oracles/adapter.h"

enum {
    MAX_PLANNED_OPS = MAX_PREFIX_OPS + MAX_THREADS * MAX_THREAD_OPS,
    SMALL_KEYS = 224, /* A key byte below this stands for itself plus one. */
};

/* What plans need to know of an adapter, worked out once. */
struct vocabulary {
    const struct linfuzz_adapter *adapter;
    unsigned kind_count;
    uint8_t kinds[LINFUZZ_MAX_OPERATIONS];
    uint32_t offered; /* A bit for each of `kinds`. */
    int64_t keys[256];
    int64_t key_min, key_max;
};

struct planned_op {
    int64_t key, value;
    uint8_t kind, thread;
};

struct plan {
    unsigned threads;
    /* The prefix is ops[0] to ops[starts[0] - 1], and thread t's work runs from starts[t] to
     * starts[t + 1] - 1. */
    unsigned starts[MAX_THREADS + 1];
    struct planned_op ops[MAX_PLANNED_OPS];
    /* The read-back asks for each of `keys`, or takes values until none is left. */
    unsigned readback_thread;
    uint8_t readback_kind;
    unsigned key_count, add_count;
    int64_t keys[256];
};

void vocabulary_init(struct vocabulary *vocabulary, const struct linfuzz_adapter *adapter);

void plan_build(struct plan *plan, const struct vocabulary *vocabulary,
                const struct scenario *scenario);

#endif
