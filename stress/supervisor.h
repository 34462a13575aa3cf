/* Runs one life after another: draws their rounds, watches them, and judges what they did. It has
 * a single thread, which is what makes forking safe. */
#ifndef STRESS_SUPERVISOR_H
#define STRESS_SUPERVISOR_H

#include "oracles/judge.h"
#include "stress/record.h"
#include "stress/workload.h"

/* 0 stands for no bound, or for the default. */
struct stress_options {
    double seconds, patience;
    uint64_t seed, rounds, operations, threads, lifetime;
    bool announce;
};

struct supervisor {
    struct stress_options options;
    const struct linfuzz_adapter *adapter;
    struct model model;
    struct judge *judge; /* NULL for a LINFUZZ_PROGRAM. */
    struct stage *stage;
    struct workload workload;
    struct record record;
    int sanitizer_log;

    double started, seconds, last_progress;
    uint64_t lives, rounds, undecided, operations;
    long last_life_kib, life_kib; /* The second is the most since the last line of progress. */
    uint32_t longest_life;
};

void supervisor_init(struct supervisor *run, const struct stress_options *options);

/* Runs until a bound, SIGINT, SIGTERM or a failure. Returns the kind of failure; the stage and the
 * record are then as it left them. */
enum finding_kind supervisor_run(struct supervisor *run);

#endif
