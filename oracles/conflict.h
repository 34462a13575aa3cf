/* Cuts a selection that is not linearizable down to a few operations that show why.
 *
 * Every cut is one that cannot make a valid history fail, so what is left proves the violation. */
#ifndef ORACLES_CONFLICT_H
#define ORACLES_CONFLICT_H

#include "oracles/decide.h"

/* Drops all operations on as many keys or values as the failure can do without. */
void conflict_drop_subjects(struct decider *decider, const struct model *model,
                            struct selection *selection);

/* Leaves operations that cannot be ordered whichever of the others took effect, and those that
 * gave or took their values. `culprit` is the search's, for this selection. */
void conflict_around(struct decider *decider, const struct model *model,
                     struct selection *selection, uint32_t culprit);

#endif
