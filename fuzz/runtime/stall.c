/* Executions in which nothing finishes: deadlock, livelock and broken claims of progress. */
#include "fuzz/input/random.h"
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/statics.h"
#include "fuzz/runtime/trace.h"
#include "fuzz/runtime/waiting.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    HANG_STEPS = 1 << 24,
    /* A closed program's whole thread is one operation, so it gets longer for as long as its memory
     * keeps taking new values. */
    BUSY_PROGRAM_HANG_STEPS = 1 << 27,
    MEMORY_SAMPLES = 64,
    MEMORY_SAMPLE_SIZE = 1 << 20,
    SHORT_HANG_STEPS = 1 << 14,
    QUIET_STEPS = SHORT_HANG_STEPS / 2, /* With no write for so long, all are merely waiting. */
    TIMER_STEPS = 1 << 12,
    TRACED_STEPS = 400,
    PLAIN_BUDGET_WORTH = 256, /* In steps. */
    LONGEST_FAIR_RUN_LOG2 = 10,
};

struct progress_timers progress_timers;

static struct {
    uint64_t began_at; /* Tells one stall from the next. */
    struct random random;
    uint64_t extra_steps, run_ends_at, next_timer;
    uint64_t writes, last_write_at;
    uint64_t memory_digests[MEMORY_SAMPLES];
    unsigned memory_samples, memory_repeats;
} stall;

static void (*heartbeat)(void);

void runtime_set_heartbeat(void (*beat)(void)) { heartbeat = beat; }

void progress_begin(void)
{
    stall.began_at = NEVER;
    stall.extra_steps = 0;
    progress_made();
    progress_restart_looking();
}

static const char *claim_name(enum claim claim)
{
    return claim == CLAIM_WAIT_FREE   ? "wait-free"
           : claim == CLAIM_LOCK_FREE ? "lock-free"
                                      : "obstruction-free";
}

/* Names where each fiber of `set` stands, and folds those places into a signature. */
static uint64_t describe_fibers(uint32_t set, char *text, size_t size)
{
    uint64_t places[MAX_FIBERS], signature = 0;
    size_t length = 0;
    unsigned count = 0;
    state.current->site = linfuzz_site;
    text[0] = '\0';
    FOR_EACH_FIBER (fiber, set) {
        if (!fiber->site && set != bit_of(fiber))
            continue;
        const char *callee =
            state.waiting & bit_of(fiber) ? linfuzz_sites[fiber->site].callee : NULL;
        if (length < size)
            length +=
                (size_t)snprintf(text + length, size - length, "%s%s %s%s at %s", count ? "; " : "",
                                 fiber_name(fiber->id), callee ? "waits in " : "is",
                                 callee ? callee : "", site_text(fiber->site));
        bool repeated = false;
        places[count] = outermost_signature(fiber->site);
        for (unsigned i = 0; i < count; i++)
            repeated |= places[i] == places[count];
        signature += repeated ? 0 : places[count];
        count++;
    }
    return signature;
}

void progress_report_deadlock(void)
{
    char text[MESSAGE_SIZE];
    uint64_t signature = describe_fibers(state.live, text, sizeof text);
    fail(FINDING_DEADLOCK, signature, "No thread can go on: %s.", text);
}

static _Noreturn void report_hang(uint64_t steps)
{
    struct fiber *me = state.current;
    char text[MESSAGE_SIZE];
    if (me->claim) {
        describe_fibers(state.live & ~bit_of(me) & ~(UINT32_C(1) << MAIN_FIBER), text, sizeof text);
        fail(FINDING_PROGRESS, me->op_kind,
             "The claim is %s, but no operation finished in %" PRIu64
             " steps; %s loops at %s.%s%s%s",
             claim_name(me->claim), steps, fiber_name(me->id), site_text(linfuzz_site),
             *text ? " Meanwhile " : "", text, *text ? "." : "");
    }
    describe_fibers(state.live, text, sizeof text);
    if (state.steps - stall.last_write_at >= QUIET_STEPS)
        fail(FINDING_DEADLOCK, 0,
             "Nothing finished in %" PRIu64
             " steps, and the threads only wait or reread memory that nobody writes: %s.",
             steps, text);
    fail(FINDING_LIVELOCK, 0, "Nothing finished in %" PRIu64 " steps under a fair schedule: %s.",
         steps, text);
}

static uint64_t digest_of(const void *start, size_t size)
{
    uint64_t digest = 0;
    const unsigned char *bytes = start;
    for (size_t i = 0; i < size && i < MEMORY_SAMPLE_SIZE; i++)
        digest = digest * 1099511628211U + bytes[i];
    return scramble(digest);
}

static void sample_memory(void)
{
    size_t statics_size;
    const void *statics = statics_region(&statics_size);
    uint64_t digest =
        digest_of(statics, statics_size) + digest_of((void *)HEAP_BASE, heap_extent());
    bool repeats = false;
    for (unsigned i = 0; i < stall.memory_samples; i++)
        repeats |= stall.memory_digests[i] == digest;
    stall.memory_repeats += repeats;
    stall.memory_digests[stall.memory_samples++] = digest;
}

static uint64_t hang_steps(void)
{
    if (state.flags & WITH_SHORT_STALLS)
        return SHORT_HANG_STEPS;
    bool advances = stall.memory_samples && stall.memory_repeats < stall.memory_samples / 2 &&
                    state.steps - stall.last_write_at < QUIET_STEPS;
    return advances && !state.current->claim ? BUSY_PROGRAM_HANG_STEPS : HANG_STEPS;
}

static uint64_t stalled_steps(void)
{
    return state.steps - progress_timers.stalls_at + stall.extra_steps;
}

void progress_check_stall(void)
{
    if (stall.began_at != progress_timers.stalls_at) {
        stall.began_at = progress_timers.stalls_at;
        stall.random.state = state.settings->seed ^ state.steps;
        stall.extra_steps = stall.run_ends_at = 0;
        stall.memory_samples = stall.memory_repeats = 0;
        stall.next_timer = TIMER_STEPS;
        stall.writes = state.writes;
        stall.last_write_at = state.steps;
        progress_unpark(state.parked);
    }
    if (stall.writes != state.writes) {
        stall.writes = state.writes;
        stall.last_write_at = state.steps;
    }
    if (stalled_steps() >= stall.next_timer) {
        stall.next_timer = stalled_steps() + TIMER_STEPS;
        waiting_expire_earliest(NEVER);
        if (heartbeat)
            heartbeat();
        if (linfuzz_adapter.any.kind == LINFUZZ_KIND_PROGRAM && stalled_steps() >= HANG_STEPS / 2 &&
            stall.memory_samples < MEMORY_SAMPLES)
            sample_memory();
    }
    uint64_t steps = stalled_steps(), limit = hang_steps();
    if (steps >= limit)
        report_hang(steps + STALL_STEPS);
    trace_without_stacks(steps + TRACED_STEPS < limit);
}

unsigned progress_pick_fairly(uint32_t candidates, enum switch_reason reason)
{
    struct fiber *me = state.current;
    if (reason == SWITCH_PREEMPTED && (me->claim || state.steps < stall.run_ends_at))
        return me->id;
    unsigned longest = 1U << random_below(&stall.random, LONGEST_FAIR_RUN_LOG2 + 1);
    stall.run_ends_at = state.steps + random_below(&stall.random, longest);
    return random_member(&stall.random, candidates);
}

void progress_plain_budget_spent(void)
{
    state.plain_budget = PLAIN_BUDGET;
    state.current->op_first_step++;
    /* Such a loop does not wait on an atomic, so it counts as busy, and comes to a livelock. */
    state.writes++;
    if (progress_is_stalled())
        stall.extra_steps += PLAIN_BUDGET_WORTH;
    else if (progress_timers.stalls_at > state.steps + PLAIN_BUDGET_WORTH)
        progress_timers.stalls_at -= PLAIN_BUDGET_WORTH;
    else
        progress_timers.stalls_at = state.steps;
    if (state.current->claim) {
        state.next_decision = 0;
        scheduler_point(NULL);
    } else {
        scheduler_give_way(SWITCH_YIELDED);
    }
}

void progress_check_runaway_memory(void)
{
    if (progress_is_stalled())
        report_hang(stalled_steps() + STALL_STEPS);
}

void progress_check_step_bound(void)
{
    const struct fiber *me = state.current;
    int64_t steps = operation_steps();
    if (me->claim == CLAIM_WAIT_FREE && steps > me->step_bound)
        fail(FINDING_PROGRESS, me->op_kind,
             "The claim is wait-free within %u steps, but %s's operation took %" PRId64
             " and stands at %s.",
             me->step_bound, fiber_name(me->id), steps, site_text(linfuzz_site));
}

void progress_check_blocking(void)
{
    const struct fiber *me = state.current;
    if (!me->claim)
        return;
    char text[MESSAGE_SIZE];
    const char *callee = linfuzz_sites[linfuzz_site].callee;
    describe_fibers(state.live & ~bit_of(me) & ~(UINT32_C(1) << MAIN_FIBER), text, sizeof text);
    fail(FINDING_PROGRESS, site_signature(linfuzz_site),
         "The claim is %s, but %s blocks in %s at %s, and cannot finish while the others are "
         "frozen%s%s.",
         claim_name(me->claim), fiber_name(me->id), callee ? callee : "a call",
         site_text(linfuzz_site), *text ? ": " : "", text);
}
