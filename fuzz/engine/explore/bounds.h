/* How far an exhaustive search goes. The command and the worker both read this. */
#ifndef FUZZ_ENGINE_EXPLORE_BOUNDS_H
#define FUZZ_ENGINE_EXPLORE_BOUNDS_H

#include <limits.h>
#include <stdbool.h>

#define ANY_PREEMPTIONS UINT_MAX

enum {
    MOST_EXPLORED_OPS = 16, /* In the prefix, and again in all threads together. */
    MOST_EXPLORED_KEYS = 16,
    MOST_PREEMPTIONS = 1000,
    MOST_RARE_EVENTS = 100,
    MOST_EXPLORED_STEPS = 16384, /* In one execution. */
};

struct scenario_bounds {
    unsigned operations, keys, prefix;
};

struct schedule_bounds {
    unsigned preemptions;
    unsigned rare_events; /* Spurious failures and wake-ups, early time-outs, reused addresses. */
    bool plain;
    bool no_reduction;
};

#endif
