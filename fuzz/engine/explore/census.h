/* The set of distinct outcomes that a search has reached, by which to compare two searches. An
 * outcome is a verdict with its cause and, if the threads ran to their end, every operation's
 * result and which operations preceded which. */
#ifndef FUZZ_ENGINE_EXPLORE_CENSUS_H
#define FUZZ_ENGINE_EXPLORE_CENSUS_H

#include "fuzz/runtime/runtime.h"

#include <jansson.h>

/* Of the execution that has just ended. */
void census_add(const struct outcome *outcome);

/* An object with a key for each outcome: its kind of finding, or "ok", and a digest. */
json_t *census_outcomes(void);

#endif
