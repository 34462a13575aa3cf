/* Supervises the worker of one `linfuzz explore`. */
#ifndef CLI_EXPLORATION_H
#define CLI_EXPLORATION_H

#include "cli/worker.h"

struct exploration_plan {
    struct worker worker;
    const char *input; /* Its scenario alone is searched. Optional. */
    uint64_t threads, operations, keys, prefix;
    uint64_t preemptions; /* Or ANY_PREEMPTIONS. */
    uint64_t rare_events;
    bool plain, no_reduction;
    uint64_t executions; /* 0 is no bound. */
    double seconds;      /* 0 is no bound. */
};

struct exploration {
    json_t *report;     /* The worker's, as docs/worker.md has it; never NULL. */
    const char *input;  /* One that failed, or NULL. */
    const char *cut_by; /* Why the search is not complete, or NULL. */
    bool is_in_doubt;   /* The checker gave up, or the target did not repeat. */
    uint64_t executions, scenarios;
    double seconds;
};

struct exploration exploration_run(const struct exploration_plan *plan);

#endif
