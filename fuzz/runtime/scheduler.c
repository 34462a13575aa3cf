#include "fuzz/runtime/scheduler.h"

#include "fuzz/runtime/choices.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/race.h"
#include "fuzz/runtime/statics.h"
#include "fuzz/runtime/strategy.h"
#include "fuzz/runtime/trace.h"
#include "fuzz/runtime/waiting.h"

#include <errno.h>
#include <string.h>

struct state state = {
    .next_decision = NEVER,
    .plain_budget = INT64_MAX,
    .writes_to_pass = -1,
    .current = &fibers[MAIN_FIBER],
};
uint32_t linfuzz_site;

static struct {
    struct saved_registers *host;
    int *errno_address;
    const struct strategy *strategy;
    uint64_t strategy_due;
    uint64_t segment_step; /* The point that opened the latest segment; see next_step. */
    unsigned paused_observers;
    bool paused_plain_points;
} scheduler;

static uint64_t earlier(uint64_t a, uint64_t b) { return a < b ? a : b; }

/* A segment's opening point leaves state.steps one short, so that the next point repeats its
 * number. Any other step has to go past it. */
static uint64_t next_step(void)
{
    return (state.steps > scheduler.segment_step ? state.steps : scheduler.segment_step) + 1;
}

static void plan_next_decision(void)
{
    uint64_t due = earlier(scheduler.strategy_due, progress_next_look());
    state.next_decision = earlier(due, choices_next_switch(state.current));
}

static void switch_to(struct fiber *next, enum switch_reason reason)
{
    struct fiber *me = state.current;
    if (unlikely(state.observers)) {
        if (state.observers & OBSERVE_FEATURES)
            features_switch(me, next, reason);
        if (state.observers & OBSERVE_TRACE)
            trace_switch(me, next, reason);
    }
    me->suspended_at = state.steps;
    me->saved_errno = *scheduler.errno_address;

    state.current = next;
    next->origin += state.steps - next->suspended_at;
    *scheduler.errno_address = next->saved_errno;
    linfuzz_tls_offset = next->tls_offset;
    linfuzz_site = next->site;
    progress_restart_looking();
    plan_next_decision();
    race_switch(next->id);
    fiber_switch(&me->saved, next->saved);
}

/* Who may run next. Unless the switch is a preemption, the running fiber is the last resort. */
static uint32_t candidates_for(enum switch_reason reason)
{
    uint32_t me = bit_of(state.current);
    if (reason == SWITCH_PREEMPTED)
        return (state.runnable & ~state.parked) | me;
    if (unlikely(!state.runnable) && !waiting_expire_earliest(NEVER))
        progress_report_deadlock();
    uint32_t others = state.runnable & ~me;
    if (likely(others & ~state.parked))
        return others & ~state.parked;
    /* Only spinners are left. Their loops may be bounded, so they take turns. */
    progress_unpark(state.parked);
    return others ? others : me;
}

static inline __attribute__((always_inline)) unsigned scheduled_fiber(uint32_t candidates,
                                                                      enum switch_reason reason)
{
    /* With no choice listed and no strategy: go on, or else take the next fiber in a circle. */
    unsigned usual = next_in_circle(candidates, state.current->id), next = usual;
    bool forced = reason != SWITCH_PREEMPTED;
    if (state.overlapping && (forced || state.steps >= scheduler.strategy_due))
        next = scheduler.strategy->pick(candidates, reason, &scheduler.strategy_due);
    if (unlikely(state.steps >= choices_next_switch(state.current))) {
        unsigned listed = choices_take_switch(state.current, local_step());
        if (listed < MAX_FIBERS && state.runnable >> listed & 1)
            next = listed;
    }
    if (next != usual)
        choices_record(CHOICE_SWITCH, local_step(), next);
    return next;
}

static void reschedule(enum switch_reason reason)
{
    struct fiber *me = state.current;
    me->site = linfuzz_site;
    unsigned next;
    if (unlikely(progress_is_stalled())) {
        progress_check_stall();
        uint32_t candidates = candidates_for(reason);
        choices_take_switch(me, local_step());
        if (scheduler.strategy->is_unfair && me->claim == CLAIM_LOCK_FREE) {
            next = scheduled_fiber(candidates, reason);
            choices_overflow();
        } else {
            next = progress_pick_fairly(candidates, reason);
            /* After the stall, the strategy is next asked when a fiber gives way. */
            scheduler.strategy_due = NEVER;
        }
    } else {
        next = scheduled_fiber(candidates_for(reason), reason);
    }
    if (unlikely(state.parked >> next & 1))
        progress_unpark(UINT32_C(1) << next);
    if (next == me->id)
        plan_next_decision();
    else
        switch_to(&fibers[next], reason);
}

void scheduler_decide(const void *address)
{
    state.current->address = address;
    reschedule(state.steps >= progress_next_look() ? progress_look(address) : SWITCH_PREEMPTED);
}

void scheduler_give_way(enum switch_reason reason)
{
    state.steps = next_step();
    reschedule(reason);
}

void scheduler_ask_strategy(void)
{
    scheduler.strategy_due = earlier(scheduler.strategy_due, next_step());
    state.next_decision = earlier(state.next_decision, scheduler.strategy_due);
}

void scheduler_make_runnable(uint32_t set)
{
    state.runnable |= set;
    if (state.overlapping && scheduler.strategy->hears_of_wakes)
        scheduler_ask_strategy();
}

void scheduler_next_segment(void)
{
    struct fiber *me = state.current;
    state.steps = next_step();
    /* A fiber that has done nothing yet was only just picked; asking again would add nothing. */
    bool just_picked = me->segment == 0 && local_step() == 1;
    choices_next_segment(me, local_step());
    me->origin = state.steps;
    me->address = NULL;
    linfuzz_site = 0;
    state.plain_budget = PLAIN_BUDGET;
    progress_restart_looking();
    if (scheduler.strategy->hears_of_calls && state.overlapping && !just_picked)
        scheduler.strategy_due = state.steps;
    plan_next_decision();
    if (state.steps >= state.next_decision)
        reschedule(SWITCH_PREEMPTED);
    scheduler.segment_step = state.steps--;
}

static void fiber_main(void)
{
    state.current->job();
    scheduler_end_fiber();
}

void scheduler_end_fiber(void)
{
    uint32_t me = bit_of(state.current);
    state.live &= ~me;
    state.runnable &= ~me;
    scheduler_give_way(SWITCH_ENDED);
    __builtin_unreachable();
}

void scheduler_start(struct fiber *fiber, void (*job)(void))
{
    if (!(state.started & bit_of(fiber))) {
        state.started |= bit_of(fiber);
        fiber->origin = fiber->suspended_at = 0;
        fiber->saved_errno = 0;
        choices_first_segment(fiber);
        statics_fresh_thread_locals(fiber);
        race_new_thread(fiber->id);
    }
    fiber->job = job;
    fiber->site = 0;
    fiber->address = NULL;
    fiber->fresh_size = 0;
    fiber->op = -1;
    fiber->claim = CLAIM_NONE;
    features_new_operation(fiber, UINT8_MAX);
    fiber_prepare(fiber, fiber_main);
    state.live |= bit_of(fiber);
    scheduler_make_runnable(bit_of(fiber));
}

void scheduler_begin_overlap(void)
{
    state.overlapping = true;
    if (state.flags & WITH_FEATURES)
        state.observers |= OBSERVE_FEATURES;
    race_begin_checks();
    state.plain_points = state.settings->plain;
    scheduler.strategy->begin_overlap();
    scheduler.strategy_due = next_step();
    plan_next_decision();
}

void scheduler_end_overlap(void)
{
    state.overlapping = state.plain_points = false;
    state.writes_to_pass = -1;
    state.observers &= ~(unsigned)OBSERVE_FEATURES;
    scheduler.strategy_due = NEVER;
}

unsigned scheduler_choose(enum choice_kind kind, unsigned bound)
{
    if (!is_choice_open(kind))
        return 0;
    unsigned index = state.current->choice_counts[kind]++;
    unsigned value = scheduler.strategy->choose(kind, bound);
    if (unlikely(choices_has(kind)))
        value = choices_lookup(state.current, kind, index, value) % bound;
    if (value)
        choices_record(kind, index, value);
    return value;
}

void scheduler_pause(void)
{
    scheduler.paused_observers = state.observers;
    scheduler.paused_plain_points = state.plain_points;
    state.observers = 0;
    state.plain_points = false;
    state.next_decision = NEVER;
    state.plain_budget = INT64_MAX;
}

void scheduler_resume(void)
{
    state.observers = scheduler.paused_observers;
    state.plain_points = scheduler.paused_plain_points;
    state.plain_budget = PLAIN_BUDGET;
    plan_next_decision();
}

static unsigned open_choices(const struct settings *settings)
{
    bool any = scheduler.strategy->observe; /* A systematic search tries them all. */
    return 1U << CHOICE_WAKE | 1U << CHOICE_TIMEOUT |
           (unsigned)(any || settings->spurious || choices_has(CHOICE_SPURIOUS))
               << CHOICE_SPURIOUS |
           (unsigned)(any || settings->reuse || choices_has(CHOICE_REUSE)) << CHOICE_REUSE;
}

void scheduler_run(const struct schedule *schedule, void (*main_job)(void))
{
    struct fiber *main_fiber = &fibers[MAIN_FIBER];
    if (!scheduler.errno_address)
        scheduler.errno_address = &errno;
    state.steps = state.writes = state.clock = scheduler.segment_step = 0;
    state.started = state.live = state.runnable = state.parked = state.waiting = 0;
    state.overlapping = state.checks_races = state.plain_points = false;
    state.plain_budget = PLAIN_BUDGET;
    state.writes_to_pass = -1;
    state.settings = &schedule->settings;
    state.current = main_fiber;
    choices_begin(schedule);
    progress_begin();
    scheduler.strategy = strategy_begin(state.settings);
    scheduler.strategy_due = NEVER;
    state.open_choices = open_choices(state.settings);
    if (scheduler.strategy->observe)
        state.observers |= OBSERVE_STRATEGY;

    scheduler_start(main_fiber, main_job);
    linfuzz_tls_offset = main_fiber->tls_offset;
    linfuzz_site = 0;
    *scheduler.errno_address = 0;
    plan_next_decision();
    state.executing = true;
    fiber_switch(&scheduler.host, main_fiber->saved);
    state.executing = state.checks_races = false;
    state.open_choices = 0;
    scheduler_pause();
}

void scheduler_stop(void)
{
    struct fiber *me = state.current;
    me->site = linfuzz_site;
    race_join_all(me->id);
    state.current = &fibers[MAIN_FIBER];
    linfuzz_tls_offset = state.current->tls_offset;
    fiber_switch(&me->saved, scheduler.host);
    __builtin_unreachable();
}
