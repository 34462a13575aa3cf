/* Tries a candidate for the shrinker, in a child process. A failing target may wreck its process,
 * and ThreadSanitizer reports a race on one address only once. */
#ifndef FUZZ_ENGINE_TRIAL_H
#define FUZZ_ENGINE_TRIAL_H

#include "fuzz/input/input.h"
#include "oracles/verdict.h"

struct failure {
    enum finding_kind kind;
    uint64_t signature;
    struct input input; /* With its schedule as a list of choices, where one can hold it. */
};

struct trial {
    const struct input *candidate;
    const struct failure *like; /* NULL: any failure will do. */
    unsigned schedules;         /* How many others to try, if its own does not fail. */
    unsigned most_choices;
    unsigned flags;
};

/* NULL if nothing failed as asked. Valid until the next call. */
const struct failure *run_trial(const struct trial *trial);

#endif
