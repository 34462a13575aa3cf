/* Log-linear checks of an unbounded queue, stack or priority queue whose values are distinct.
 *
 * Each removes one value after another, always one whose removal cannot change the verdict. The
 * approach is that of Lee and Mathur's fastlin (arXiv:2410.04581). */
#ifndef ORACLES_DISTINCT_DISTINCT_H
#define ORACLES_DISTINCT_DISTINCT_H

#include "oracles/distinct/lifetimes.h"
#include "oracles/verdict.h"

/* Disregards the model's capacity. VERDICT_UNKNOWN if a limit is hit, or if the verdict hangs on
 * which values the unanswered takes removed. Leaves each value that nobody saw taken with the
 * widest span in which it may have been. */
enum verdict distinct_check(const struct model *model, struct lifetimes *lifetimes,
                            struct budget *budget);

/* The parts of distinct_check. They disregard unanswered takes. */
enum verdict check_empties(const struct lifetimes *lifetimes, struct budget *budget);
enum verdict check_fifo(const struct lifetimes *lifetimes, struct budget *budget);
enum verdict check_lifo(const struct lifetimes *lifetimes, struct budget *budget);
enum verdict check_priorities(const struct lifetimes *lifetimes, bool largest_first,
                              struct budget *budget);

#endif
