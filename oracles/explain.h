/* Turns a violation into the parts of a report that docs/report-format.md describes. */
#ifndef ORACLES_EXPLAIN_H
#define ORACLES_EXPLAIN_H

#include "oracles/decide.h"
#include "oracles/traversal.h"

#include <jansson.h>

enum culprit_source {
    CULPRIT_FROM_SEARCH, /* The decider's search holds the failure. */
    CULPRIT_FROM_SIZES,  /* From counting what a container held, in a long history. */
    CULPRIT_GUESSED,     /* A limit was hit. */
};

/* For a selection that is not linearizable: finds the operation that no order gets past, as an
 * index into the history. May narrow the selection. */
enum culprit_source locate_culprit(struct decider *decider, const struct model *model,
                                   struct selection *selection, uint32_t *culprit);

/* Overwrites the selection. */
void explain_violation(struct decider *decider, const struct model *model,
                       struct selection *selection, json_t *report);

void explain_traversal(const struct history *history, const struct traversal_fault *fault,
                       json_t *report);

#endif
