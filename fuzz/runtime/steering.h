/* A strategy that learns: it preempts after an access in proportion to how rare that access has
 * been in this process, so threads are stopped on the paths and in the meetings that are least
 * explored. What it does depends on all earlier executions, so no input can name it. A steered
 * execution needs WITH_FEATURES, and is repeated from the list that execution_schedule gives. */
#ifndef FUZZ_RUNTIME_STEERING_H
#define FUZZ_RUNTIME_STEERING_H

#include <stdbool.h>
#include <stdint.h>

struct steering {
    uint64_t rarity;      /* What the execution is expected to add up to. */
    unsigned preemptions; /* How many it should then have, on average. */
    bool follows_list;    /* Until the first preemption, do only what the schedule lists. */
    bool drops_list;      /* From then on, ignore the list. */
    bool may_spare;       /* See suspension.h. */
};

/* Call it before each steered execution, and with NULL after it. */
void steer(const struct steering *steering);

#endif
