/* Finds the loops in a thread's steps. Two steps are alike if they do the same at the same site. */
#ifndef REPORT_LOOPS_H
#define REPORT_LOOPS_H

#include "report/view.h"

/* One thread's steps, in order. */
struct trail {
    const struct event **steps;
    size_t count;
};

struct loop {
    size_t start, period; /* Indices into the trail. */
    size_t length;        /* In steps; 0 if there is no loop. The last round may be partial. */
};

/* One for each thread, by the thread's index. */
struct trail *trails_of(const struct view *view);

/* The longest loop whose first round begins at `start`. */
struct loop loop_at(const struct trail *trail, size_t start);

/* The loop that the thread was still in at the end. */
struct loop loop_at_end(const struct trail *trail);

/* The step of the loop's round, from 0, that its operation came to first. A record that has a gap
 * may take the loop up anywhere. */
size_t loop_entry(const struct trail *trail, struct loop loop);

#endif
