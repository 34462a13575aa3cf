/* Spin loops, hangs and claims of progress.
 *
 * A fiber that keeps coming back to one access is made to give way. That is only a matter of
 * scheduling: no verdict rests on it. When nothing has finished for a while the execution is
 * "stalled", and a fair random schedule takes over. Only if that too finishes nothing for millions
 * of steps is there a finding.
 *
 * An operation under a progress claim is never made to give way, and in a stall it runs alone with
 * every other thread frozen where it stands. So each execution tests the claim. */
#ifndef FUZZ_RUNTIME_PROGRESS_H
#define FUZZ_RUNTIME_PROGRESS_H

#include "fuzz/runtime/scheduler.h"

enum { FIRST_LOOK = 16, STALL_STEPS = 32768 };

struct progress_timers {
    uint64_t next_look, stalls_at;
    bool looked;
};

extern struct progress_timers progress_timers;

void progress_begin(void);

/* An operation or a thread has finished. */
static inline void progress_made(void) { progress_timers.stalls_at = state.steps + STALL_STEPS; }

static inline bool progress_is_stalled(void) { return state.steps >= progress_timers.stalls_at; }

static inline uint64_t progress_next_look(void) { return progress_timers.next_look; }

/* Another fiber, or another operation, runs from here. */
static inline void progress_restart_looking(void)
{
    progress_timers.next_look = state.steps + FIRST_LOOK;
    progress_timers.looked = false;
}

/* The running operation's own steps, plain accesses aside. */
static inline int64_t operation_steps(void)
{
    return (int64_t)(local_step() + 1 - state.current->op_first_step);
}

/* Samples the running fiber. SWITCH_PREEMPTED means that it need not give way. */
enum switch_reason progress_look(const void *address);

/* A hint from the target that it is waiting: a pause, a yield or a short sleep. */
void progress_yield(void);

/* PLAIN_BUDGET plain accesses or turns of a loop have gone by. */
void progress_plain_budget_spent(void);

void progress_unpark(uint32_t set);
void progress_wake_spinners(const void *written);

unsigned progress_pick_fairly(uint32_t candidates, enum switch_reason reason);

/* Each of these ends the execution with a finding if there is cause. */
void progress_check_stall(void);
void progress_check_step_bound(void);
void progress_check_blocking(void);
void progress_check_runaway_memory(void);
_Noreturn void progress_report_deadlock(void);

#endif
