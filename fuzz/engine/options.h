/* The worker's arguments, as docs/worker.md has them. */
#ifndef FUZZ_ENGINE_OPTIONS_H
#define FUZZ_ENGINE_OPTIONS_H

#include "fuzz/engine/explore/bounds.h"

#include <stdbool.h>
#include <stdint.h>

enum search_kind { SEARCH_GUIDED, SEARCH_UNIFORM, SEARCH_PCT };

enum { MAX_SEED_FOLDERS = 64 };

struct options {
    const char *operand;
    const char *report, *output, *status, *found, *corpus;
    const char *seeds[MAX_SEED_FOLDERS];
    unsigned seed_count;
    uint64_t seed, executions; /* 0 executions: no bound. */
    enum search_kind search;
    unsigned depth, max_threads;
    bool trap, keep_going, no_features, no_mutator, census;
    struct scenario_bounds scenario_bounds;
    struct schedule_bounds schedule_bounds;
};

extern struct options options;

void options_parse(int argc, char **argv);

#endif
