/* A structure that breaks its own invariants with one thread often fails in some other way before
 * the next check. The broken invariant is the better finding: it is nearer to the fault. */
#ifndef FUZZ_ENGINE_FIRST_DAMAGE_H
#define FUZZ_ENGINE_FIRST_DAMAGE_H

#include "fuzz/runtime/runtime.h"

/* `scenario` is what ran last. Runs its operations one at a time, in the order of their calls, with
 * a check after each. If the first thing to go wrong is an invariant, writes that input and returns
 * its outcome; otherwise NULL. */
const struct outcome *find_first_damage(const struct scenario *scenario, struct input *sequential);

#endif
