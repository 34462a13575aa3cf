/* liburcu, all flavours as one domain.
 *
 * A grace period is as short as the contract allows: it ends when the read sections that were open
 * at its start have closed. Callbacks then run on a fiber of their own, whenever the schedule picks
 * it. For ThreadSanitizer a closed section precedes the end of later grace periods, and the start
 * of a grace period precedes later sections. */
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/progress.h"

#include <stdlib.h>

struct callback {
    void (*function)(void *);
    void *argument;
    uint64_t after_section; /* Sections numbered up to this one must have closed. */
    uint32_t site;
};

/* The part of liburcu's rcu_head that call_rcu writes. */
struct rcu_head {
    struct rcu_head *next;
    void (*function)(void *);
};

static struct {
    uint32_t reading;   /* The fibers in a read section, or online. */
    uint32_t quiescent; /* Those of them that are there by being online. */
    uint64_t sections;
    struct reader {
        unsigned nesting;
        uint64_t section;
        uint32_t site;
    } readers[MAX_FIBERS];

    struct callback *callbacks;
    size_t queued, started, finished, capacity;

    /* Only the addresses matter. */
    uint64_t section_closed, period_started, callback_queued, callback_finished;
} rcu;

void rcu_reset(void)
{
    rcu.reading = rcu.quiescent = 0;
    rcu.sections = 0;
    rcu.queued = rcu.started = rcu.finished = 0;
}

bool rcu_has_callbacks(void) { return rcu.queued; }

static bool has_elapsed(uint64_t after_section)
{
    FOR_EACH_FIBER (fiber, rcu.reading)
        if (rcu.readers[fiber->id].section <= after_section)
            return false;
    return true;
}

static bool callback_is_due(void)
{
    return rcu.started < rcu.queued && has_elapsed(rcu.callbacks[rcu.started].after_section);
}

static void run_callbacks(void)
{
    while (callback_is_due()) {
        struct callback callback = rcu.callbacks[rcu.started++];
        linfuzz_site = callback.site;
        if (state.observers & OBSERVE_STRATEGY)
            observe(ACTION_CALL, &rcu, 1, 0, 0);
        race_acquire(&rcu.callback_queued);
        race_acquire(&rcu.section_closed);
        callback.function(callback.argument);
        rcu.finished++;
    }
    if (state.observers & OBSERVE_STRATEGY)
        observe(ACTION_CALL, &rcu, 1, 0, 0);
    race_release(&rcu.callback_finished);
    wake_all(&rcu.callback_finished);
    linfuzz_site = 0;
}

static void start_due_callbacks(void)
{
    struct fiber *fiber = &fibers[RCU_FIBER];
    if (state.live & bit_of(fiber) || !callback_is_due())
        return;
    if (!(state.started & bit_of(fiber)))
        models_begin_thread(fiber);
    scheduler_start(fiber, run_callbacks);
}

void rcu_settle(void)
{
    while (state.live >> RCU_FIBER & 1) {
        linfuzz_site = 0;
        wait_for(&rcu.callback_finished, NEVER, WAIT_EXCUSED);
    }
    if (rcu.queued)
        race_acquire(&rcu.callback_finished);
}

static void open_section(void)
{
    rcu.reading |= bit_of(state.current);
    rcu.readers[state.current->id] = (struct reader){1, ++rcu.sections, linfuzz_site};
    race_acquire(&rcu.period_started);
}

/* No scheduling point precedes it: the earliest close is the one that shows the most. */
static void close_section(void)
{
    rcu.reading &= ~bit_of(state.current);
    rcu.quiescent &= ~bit_of(state.current);
    if (state.observers & (OBSERVE_TRACE | OBSERVE_STRATEGY))
        observe(ACTION_CALL, &rcu, 1, 0, 0);
    race_release(&rcu.section_closed);
    wake_all(&rcu.section_closed);
    start_due_callbacks();
}

/* Like call_point, but which thread used RCU last says nothing, so it makes no feature. */
static void rcu_point(void)
{
    scheduler_point(&rcu);
    if (state.observers & (OBSERVE_TRACE | OBSERVE_STRATEGY))
        observe(ACTION_CALL, &rcu, 1, 0, 0);
}

int linfuzz_model_rcu_read_ongoing(void) { return (rcu.reading & bit_of(state.current)) != 0; }

void linfuzz_model_rcu_read_lock(void)
{
    if (linfuzz_model_rcu_read_ongoing()) {
        rcu.readers[state.current->id].nesting++;
        return;
    }
    rcu_point();
    open_section();
}

void linfuzz_model_rcu_read_unlock(void)
{
    if (!linfuzz_model_rcu_read_ongoing())
        fail(FINDING_INVARIANT, site_signature(linfuzz_site),
             "%s leaves an RCU read section at %s, but is in none.", fiber_name(state.current->id),
             site_text(linfuzz_site));
    if (--rcu.readers[state.current->id].nesting == 0)
        close_section();
}

void rcu_end_thread(void)
{
    const struct fiber *me = state.current;
    if (likely(!(rcu.reading & bit_of(me))))
        return;
    uint32_t site = rcu.readers[me->id].site;
    fail(FINDING_INVARIANT, site_signature(site),
         "%s ends with the RCU read section from %s left open, so no grace period can end.",
         fiber_name(me->id), site_text(site));
}

void linfuzz_model_qsbr_thread_online(void)
{
    rcu_point();
    open_section();
    rcu.quiescent |= bit_of(state.current);
}

void linfuzz_model_qsbr_thread_offline(void)
{
    if (rcu.quiescent & bit_of(state.current))
        close_section();
}

void linfuzz_model_qsbr_quiescent_state(void)
{
    linfuzz_model_qsbr_thread_offline();
    linfuzz_model_qsbr_thread_online();
}

/* An online thread goes offline while it waits. Returns whether it was online. */
static bool prepare_to_wait(void)
{
    const struct fiber *me = state.current;
    bool online = rcu.quiescent & bit_of(me);
    linfuzz_model_qsbr_thread_offline();
    rcu_point();
    if (rcu.reading & bit_of(me))
        fail(FINDING_DEADLOCK, site_signature(linfuzz_site),
             "%s waits for a grace period at %s, inside its own RCU read section from %s.",
             fiber_name(me->id), site_text(linfuzz_site), site_text(rcu.readers[me->id].site));
    return online;
}

static void finish_waiting(bool online)
{
    if (state.observers & OBSERVE_STRATEGY)
        observe(ACTION_CALL, &rcu, 1, 0, 0);
    if (online)
        linfuzz_model_qsbr_thread_online();
}

void linfuzz_model_rcu_synchronize_rcu(void)
{
    bool online = prepare_to_wait();
    race_release(&rcu.period_started);
    for (uint64_t after_section = rcu.sections; !has_elapsed(after_section);)
        wait_for(&rcu.section_closed, NEVER, 0);
    race_acquire(&rcu.section_closed);
    finish_waiting(online);
}

void linfuzz_model_rcu_barrier(void)
{
    bool online = prepare_to_wait();
    for (size_t queued = rcu.queued; rcu.finished < queued || state.live >> RCU_FIBER & 1;)
        wait_for(&rcu.callback_finished, NEVER, 0);
    race_acquire(&rcu.callback_finished);
    finish_waiting(online);
}

void linfuzz_model_rcu_defer_rcu(void (*function)(void *), void *argument)
{
    race_begin_checks();
    state.current->fresh_size = 0;
    if (state.observers & (OBSERVE_TRACE | OBSERVE_STRATEGY))
        observe(ACTION_CALL, &rcu, 1, 0, 0);
    if (rcu.queued == rcu.capacity) {
        rcu.capacity = rcu.capacity * 2 + 256;
        struct callback *grown = reallocarray(rcu.callbacks, rcu.capacity, sizeof *grown);
        if (!grown)
            give_up("Out of memory for RCU callbacks, at %s.", site_text(linfuzz_site));
        rcu.callbacks = grown;
    }
    rcu.callbacks[rcu.queued++] = (struct callback){function, argument, rcu.sections, linfuzz_site};
    race_release(&rcu.callback_queued);
    race_release(&rcu.period_started);
    start_due_callbacks();
}

void linfuzz_model_rcu_call_rcu(struct rcu_head *head, void (*function)(void *))
{
    plain_access(head, sizeof *head, true);
    *head = (struct rcu_head){.function = function};
    linfuzz_model_rcu_defer_rcu(function, head);
}

static void nothing(void) {}

#define SAME_AS(name, model) void linfuzz_model_##name(void) __attribute__((alias(#model)))
SAME_AS(rcu_init, nothing);
SAME_AS(rcu_register_thread, nothing);
SAME_AS(rcu_unregister_thread, nothing);
SAME_AS(rcu_defer_unregister_thread, linfuzz_model_rcu_barrier);
SAME_AS(rcu_defer_barrier, linfuzz_model_rcu_barrier);
SAME_AS(rcu_defer_barrier_thread, linfuzz_model_rcu_barrier);
SAME_AS(rcu_quiescent_state, nothing);
SAME_AS(rcu_thread_offline, nothing);
SAME_AS(rcu_thread_online, nothing);
SAME_AS(qsbr_read_lock, nothing);
SAME_AS(qsbr_read_unlock, nothing);
SAME_AS(qsbr_register_thread, linfuzz_model_qsbr_thread_online);
SAME_AS(qsbr_unregister_thread, linfuzz_model_qsbr_thread_offline);

int linfuzz_model_rcu_defer_register_thread(void) { return 0; }
