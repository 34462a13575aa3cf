/* The search between two calls of the engine.
 *
 * An execution takes a microsecond or two, far less than a fuzzing engine spends on an input. So
 * for each input that the engine picks, a batch of related ones runs here, and the engine hears
 * only of one that shows something new. Each is a whole input, which replays by itself. */
#ifndef FUZZ_ENGINE_SEARCH_H
#define FUZZ_ENGINE_SEARCH_H

#include "fuzz/input/input.h"

/* Returns true as soon as the session's input has a new feature, or has failed. */
bool search_around(const struct input *parent);

#endif
