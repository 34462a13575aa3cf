/* The fuzzer's fast path: a plain backtracking search with nothing to set up. It finds an order for
 * nearly every valid short history of a built-in model, and says nothing about the others. */
#ifndef ORACLES_QUICK_H
#define ORACLES_QUICK_H

#include "oracles/model.h"

/* True only if the selection is linearizable. */
bool quickly_ordered(const struct model *model, const struct selection *selection);

#endif
