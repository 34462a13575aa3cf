/* The tree of one scenario's schedules, walked depth first. Each execution repeats the path to the
 * last decision that has an untried branch, takes that branch, and extends the path to its end. */
#ifndef FUZZ_ENGINE_EXPLORE_TREE_H
#define FUZZ_ENGINE_EXPLORE_TREE_H

#include "fuzz/engine/explore/bounds.h"
#include "fuzz/engine/explore/footprint.h"
#include "fuzz/input/input.h"

enum { NO_FIBER = MAX_FIBERS };

enum tree_fault {
    TREE_SOUND,
    TREE_TOO_DEEP,
    TREE_DIVERGED, /* The same decisions led somewhere else. */
};

enum step_end {
    STEP_GOES_ON,        /* To leave the fiber now is a preemption. */
    STEP_GIVES_WAY,      /* It blocked, waits or ended. */
    STEP_ENDS_EXECUTION, /* No other fiber's pending step will run. */
};

/* Starts at the first schedule. */
void tree_begin(const struct schedule_bounds *bounds);

/* Moves to the next schedule. False if there is none, or after a fault. */
bool tree_advance(void);

enum tree_fault tree_fault(void);
void tree_note_fault(enum tree_fault fault);

/* Opens a step and says who takes it. `running` is NO_FIBER if the last step gave way. Returns
 * NO_FIBER after a fault, or if other executions cover every way on. */
unsigned tree_begin_step(uint32_t enabled, unsigned running);
void tree_end_step(const struct footprint *footprint, enum step_end end);

/* A number below `bound`. If the choice `is_rare`, any but 0 counts as a rare event. */
unsigned tree_choose(unsigned bound, bool is_rare);

#endif
