/* Searches the schedules of one scenario, both near a given schedule and far from it. */
#ifndef FUZZ_ENGINE_RESCHEDULE_H
#define FUZZ_ENGINE_RESCHEDULE_H

#include "fuzz/input/mutate.h"

/* Puts the `attempt`-th schedule to try into `input`, whose scenario is `origin`'s. `length` is the
 * number of steps that the scenario took when it last ran. */
void next_schedule(struct mutator *mutator, struct input *input, const struct input *origin,
                   uint64_t attempt, unsigned length);

#endif
