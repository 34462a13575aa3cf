/* Decides who runs. The schedule's listed choices come first, then its strategy. */
#ifndef FUZZ_RUNTIME_SCHEDULER_H
#define FUZZ_RUNTIME_SCHEDULER_H

#include "fuzz/runtime/state.h"

/* For all but the first, the running fiber gives way if any other can run. */
enum switch_reason {
    SWITCH_PREEMPTED,
    SWITCH_BLOCKED,
    SWITCH_SPINNING,
    SWITCH_YIELDED,
    SWITCH_ENDED
};

/* Runs `main_job` on the main fiber, and returns when scheduler_stop is called. */
void scheduler_run(const struct schedule *schedule, void (*main_job)(void));
_Noreturn void scheduler_stop(void);

/* From here the strategy preempts, and the steps count towards the schedule's length. */
void scheduler_begin_overlap(void);
void scheduler_end_overlap(void);

/* Makes the fiber runnable. When `job` returns, the fiber ends and may be started again. */
void scheduler_start(struct fiber *fiber, void (*job)(void));
_Noreturn void scheduler_end_fiber(void);
void scheduler_make_runnable(uint32_t set);

/* At the next point, whenever it wanted to be asked. */
void scheduler_ask_strategy(void);

void scheduler_decide(const void *address);

/* A scheduling point, before an access to `address`. */
static inline void scheduler_point(const void *address)
{
    if (unlikely(++state.steps >= state.next_decision))
        scheduler_decide(address);
}

/* Opens the running fiber's next segment, with the point that precedes an operation's call. The
 * first point inside the operation is the same one, so that the call is stamped as late as can be
 * and the history is as strict as can be. */
void scheduler_next_segment(void);

void scheduler_give_way(enum switch_reason reason);

/* While it is paused the hooks neither count nor switch; for running a user's model. */
void scheduler_pause(void);
void scheduler_resume(void);

/* If not, every choice of this kind in the execution is 0, and there is no need to ask. */
static inline bool is_choice_open(enum choice_kind kind) { return state.open_choices >> kind & 1; }

/* A choice other than who runs: a number below `bound`, where 0 is the uneventful one. */
unsigned scheduler_choose(enum choice_kind kind, unsigned bound);

/* The first of `candidates` at or after `from`, going round. */
static inline unsigned next_in_circle(uint32_t candidates, unsigned from)
{
    uint32_t onwards = candidates >> from << from;
    return (unsigned)__builtin_ctz(onwards ? onwards : candidates);
}

/* The running fiber's step number within its segment. */
static inline uint64_t local_step(void) { return state.steps - state.current->origin; }

#endif
