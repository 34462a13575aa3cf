/* Turns a violation into the parts of a report that docs/report-format.md describes. */
#ifndef ORACLES_EXPLAIN_H
#define ORACLES_EXPLAIN_H

#include "oracles/decide.h"
#include "oracles/traversal.h"

#include <jansson.h>

/* For a selection that is not linearizable: finds the operation that no order gets past. May
 * narrow the selection. Returns whether the decider's search now holds the failure. */
bool locate_culprit(struct decider *decider, const struct model *model, struct selection *selection,
                    uint32_t *culprit);

/* Overwrites the selection. */
void explain_violation(struct decider *decider, const struct model *model,
                       struct selection *selection, json_t *report);

void explain_traversal(const struct history *history, const struct traversal_fault *fault,
                       json_t *report);

#endif
