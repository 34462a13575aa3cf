/* Strategies: seeded rules for whatever a schedule's list leaves open. Stored inputs name them, so
 * what a released one does with a given seed never changes. */
#ifndef FUZZ_RUNTIME_STRATEGY_H
#define FUZZ_RUNTIME_STRATEGY_H

#include "fuzz/runtime/access.h"
#include "fuzz/runtime/scheduler.h"

struct strategy {
    /* Threads are about to overlap: the concurrent phase opens, or the target starts a thread. */
    void (*begin_overlap)(void);
    /* Returns one of `candidates`, and sets `due` to a later step at which to be asked again. It is
     * also asked whenever the running fiber gives way, and may be asked early. */
    unsigned (*pick)(uint32_t candidates, enum switch_reason reason, uint64_t *due);
    unsigned (*choose)(enum choice_kind kind, unsigned bound);
    void (*observe)(const struct access *access); /* Optional. */
    bool hears_of_wakes; /* Ask it at the first point after a fiber becomes runnable. */
    bool hears_of_calls; /* Ask it before each operation. */
    bool is_unfair;      /* Under a lock-free claim it keeps control through a stall. */
};

const struct strategy *strategy_begin(const struct settings *settings);
const struct strategy *strategy_running(void);

/* What the built-in strategies use for `choose`. */
unsigned strategy_choose_by_settings(enum choice_kind kind, unsigned bound);

/* Runs this one in place of the schedule's own; NULL undoes that. For systematic search. */
void strategy_override(const struct strategy *strategy);

#endif
