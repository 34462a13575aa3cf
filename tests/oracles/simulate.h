/* Seeded random histories, from simulated threads that call the reference models. */
#ifndef TESTS_ORACLES_SIMULATE_H
#define TESTS_ORACLES_SIMULATE_H

#include "oracles/model.h"

enum { SIMULATED_MAX_THREADS = 64 };

struct workload {
    struct model model;
    size_t ops;
    size_t sequential; /* This many operations at each end run alone. */
    unsigned threads;
    unsigned cores;      /* If not 0, only this many threads run, and the rest stall mid-call. */
    int64_t keys;        /* Keys and values are from 1 to this. 0: each added value is new. */
    unsigned unanswered; /* In a thousand operations. */
    bool equal_times;
    bool queries;   /* Peeks, or first, last and snapshot. */
    bool blind;     /* A set or map also gets puts and deletes, which have no answer. */
    bool one_owner; /* Thread 0 of a deque pushes and pops, and the others steal. */
};

uint64_t random_below(uint64_t *seed, uint64_t bound);

/* A linearizable history, in call order. */
struct history simulate(const struct workload *workload, uint64_t *seed);
void simulated_free(struct history *history);

/* Changes one answer or time, which may or may not break the history. */
void damage(const struct workload *workload, struct history *history, uint64_t *seed);

/* A small workload of the model with everything else drawn at random. */
struct workload random_workload(enum model_kind kind, size_t most_ops, uint64_t *seed);

void print_history(const struct model *model, const struct history *history);

#endif
