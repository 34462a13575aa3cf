/* Drives the scheduler along the tree's path, and tells the tree what each step depended on. A step
 * is all that one fiber does from one scheduling point to the next. */
#ifndef FUZZ_ENGINE_EXPLORE_DRIVER_H
#define FUZZ_ENGINE_EXPLORE_DRIVER_H

#include "fuzz/engine/explore/bounds.h"
#include "fuzz/runtime/runtime.h"

/* Takes the scheduler over, and gives the schedule the settings that this needs. */
void driver_attach(const struct schedule_bounds *bounds, struct schedule *schedule);

/* Around each execution. The second is false if it was cut short as covered by others. */
void driver_begin_execution(void);
bool driver_end_execution(void);

/* Whether any loop has been taken for a wait; see loops.h. */
bool driver_met_loops(void);

#endif
