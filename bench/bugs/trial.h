/* One faulty program, and how soon one way of searching finds its fault. */
#ifndef BENCH_BUGS_TRIAL_H
#define BENCH_BUGS_TRIAL_H

#include "cli/text.h"

struct subject {
    const char *label, *target;
    bool needs_sanitizer;
};

/* Every bundled defect, ../shared/cases where it is there, and bench/deep. */
size_t list_subjects(struct subject **list);

/* Over the seeds run. A miss counts as infinitely late. */
struct result {
    double lower_ms, median_ms, upper_ms; /* Quartiles of the CPU time from the first execution. */
    double median_executions;
    unsigned seeds, misses;
};

/* Stops early once misses are certain to be the median. `options` go to linfuzz:search. */
struct result run_trials(const char *worker, const char *const *options, unsigned first_seed,
                         unsigned seeds, double limit_seconds);

/* The same for `linfuzz stress`, in wall time, with rounds for executions. */
struct result run_stress_trials(const struct subject *subject, unsigned seeds,
                                double limit_seconds);

#endif
