/* The check of one key of a set, in O(n log n) time however many operations overlap. */
#ifndef ORACLES_TOGGLE_H
#define ORACLES_TOGGLE_H

#include "oracles/budget.h"
#include "oracles/model.h"
#include "oracles/verdict.h"

/* Working memory, kept from one key to the next. All zeros is ready. */
struct toggles {
    struct buffer deadlines[2];
};

/* VERDICT_UNKNOWN if memory runs out, or if some update has no result. */
enum verdict check_toggles(struct toggles *toggles, const struct selection *selection,
                           struct budget *budget);

void toggles_release(struct toggles *toggles, struct budget *budget);

#endif
