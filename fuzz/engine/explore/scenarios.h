/* Every small scenario, but for those that differ only by a renaming of threads with the same role,
 * or of keys in a way that keeps their order. */
#ifndef FUZZ_ENGINE_EXPLORE_SCENARIOS_H
#define FUZZ_ENGINE_EXPLORE_SCENARIOS_H

#include "fuzz/engine/explore/bounds.h"
#include "fuzz/input/plan.h"

struct scenario_family {
    const struct vocabulary *vocabulary;
    struct scenario_bounds bounds;
    unsigned most_threads;
    struct scenario *scenario; /* Filled in before each call of `visit`. */
    void (*visit)(void);
};

/* Visits those with exactly `size` operations, the prefix's included; fewer threads first. */
void scenarios_of_size(const struct scenario_family *family, unsigned size);

#endif
