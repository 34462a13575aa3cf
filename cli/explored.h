/* Says exactly what an exhaustive search covered. */
#ifndef CLI_EXPLORED_H
#define CLI_EXPLORED_H

#include "cli/exploration.h"

/* The "covered" object of docs/explore.md, or JSON's null if no bound was completed. */
json_t *explored_bounds(const struct exploration_plan *plan, const struct exploration *exploration);

/* The same in sentences, on standard error. */
void explored_print(const json_t *covered);

#endif
