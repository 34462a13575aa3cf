/* One execution: create, the prefix, the threads, the read-back, destroy, and the oracles between
 * them. The main fiber leads, and hands each operation to the thread that the plan names. */
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/library.h"
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/race.h"
#include "fuzz/runtime/recorder.h"
#include "fuzz/runtime/statics.h"
#include "fuzz/runtime/trace.h"
#include "fuzz/runtime/waiting.h"
#include "oracles/shapes/picture.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { CHECKER_STEPS = 2000000, DETACHED_STEPS = 4096 };

static const struct linfuzz_adapter *const adapter = &linfuzz_adapter.any;

static struct vocabulary vocabulary;
static struct judge *judge;

static struct {
    const struct plan *plan;
    void *self;
    uint32_t entered, working;
    unsigned next_prefix_op;
    size_t first_concurrent_op, first_readback_op;
    uint64_t first_concurrent_step;
    uint64_t jobs_given, jobs_done; /* Only their addresses matter, for ordering and waiting. */
} run;

unsigned linfuzz_thread(void) { return state.current->thread; }

static void enter(void)
{
    struct fiber *me = state.current;
    race_acquire(&run.jobs_given);
    if (run.entered & bit_of(me))
        return;
    run.entered |= bit_of(me);
    models_begin_thread(me);
    if (adapter->thread_enter)
        adapter->thread_enter(run.self, me->id);
}

static void leave(void)
{
    if (adapter->thread_leave)
        adapter->thread_leave(run.self, state.current->id);
    models_end_thread();
}

static void finish_job(void)
{
    progress_made();
    race_release(&run.jobs_done);
    run.working &= ~bit_of(state.current);
    if (!run.working)
        wake_all(&run.jobs_done);
}

static void give_job(unsigned thread, void (*job)(void))
{
    fibers[thread].thread = thread;
    run.working |= UINT32_C(1) << thread;
    scheduler_start(&fibers[thread], job);
}

static void await_jobs(void)
{
    linfuzz_site = 0;
    race_release(&run.jobs_given);
    wait_for(&run.jobs_done, NEVER, WAIT_EXCUSED);
    race_acquire(&run.jobs_done);
}

static void prefix_job(void)
{
    enter();
    const struct plan *plan = run.plan;
    while (run.next_prefix_op < plan->starts[0] &&
           plan->ops[run.next_prefix_op].thread == state.current->id)
        recorder_perform(run.self, &plan->ops[run.next_prefix_op++]);
    finish_job();
}

static bool has_readback(void) { return adapter->kind < LINFUZZ_KIND_MODEL; }

static void concurrent_job(void)
{
    const struct plan *plan = run.plan;
    unsigned thread = state.current->id;
    enter();
    if (adapter->kind == LINFUZZ_KIND_PROGRAM) {
        scheduler_next_segment();
        recorder_run_program(run.self);
    } else {
        for (unsigned i = plan->starts[thread]; i < plan->starts[thread + 1]; i++) {
            scheduler_next_segment();
            recorder_perform(run.self, &plan->ops[i]);
        }
    }
    if (adapter->thread_leave)
        scheduler_next_segment();
    if (!has_readback() || thread != plan->readback_thread)
        leave();
    finish_job();
}

static void readback_job(void)
{
    const struct plan *plan = run.plan;
    struct planned_op op = {.kind = plan->readback_kind};
    enter();
    if (op.kind == OP_TAKE) {
        /* One take more than there were values must fail, or the checker will object. */
        for (unsigned i = 0; i <= plan->add_count && recorder_perform(run.self, &op); i++)
            continue;
    } else {
        for (unsigned i = 0; i < plan->key_count; i++) {
            op.key = plan->keys[i];
            recorder_perform(run.self, &op);
        }
    }
    leave();
    finish_job();
}

static void check_at_rest(const char *when)
{
    rcu_settle();
    const char *broken = adapter->check ? adapter->check(run.self) : NULL;
    linfuzz_site = 0;
    if (broken)
        fail(FINDING_INVARIANT, text_signature(broken), "The check %s failed: %s", when, broken);
    progress_made();
}

static void run_prefix(void)
{
    for (run.next_prefix_op = 0; run.next_prefix_op < run.plan->starts[0];) {
        give_job(run.plan->ops[run.next_prefix_op].thread, prefix_job);
        await_jobs();
    }
    run.first_concurrent_op = execution_history()->count;
}

static void run_threads(void)
{
    run.first_concurrent_step = state.steps;
    scheduler_begin_overlap();
    for (unsigned thread = 0; thread < run.plan->threads; thread++)
        give_job(thread, concurrent_job);
    await_jobs();
    outcome.steps = (unsigned)(state.steps - run.first_concurrent_step);
    run.first_readback_op = execution_history()->count;
    if (!(state.started >> FIRST_SPAWNED_FIBER)) {
        scheduler_end_overlap();
        /* All that follows is ordered, unless RCU callbacks run beside it. */
        state.checks_races &= rcu_has_callbacks();
    }
}

static void judge_results(void)
{
    const struct history *history = execution_history();
    scheduler_pause();
    enum verdict verdict = judge_history(judge, history);
    if (verdict == VERDICT_FINDING)
        fail(FINDING_LINEARIZABILITY, judge_signature(judge, history),
             "No sequential order gives these results.");
    outcome.checker_gave_up = verdict == VERDICT_UNKNOWN;
    scheduler_resume();
}

/* A detached thread may be on its way out with memory still to free. One that runs on and on is a
 * daemon, and is dropped. */
static void let_detached_threads_end(void)
{
    uint64_t until = state.steps + DETACHED_STEPS;
    while (state.runnable >> FIRST_SPAWNED_FIBER && state.steps < until && heap_has_live_blocks())
        scheduler_give_way(SWITCH_YIELDED);
}

static void main_job(void)
{
    state.current->thread = 0;
    models_begin_thread(state.current);
    for (void (*const *constructor)(void) = linfuzz_constructors; *constructor; constructor++)
        (*constructor)();
    heap_excuse_all();

    run.self = adapter->create();
    progress_made();
    if (adapter->kind != LINFUZZ_KIND_PROGRAM) {
        run_prefix();
        check_at_rest("after the sequential prefix");
    }
    run_threads();
    check_at_rest("after the threads ended");
    if (has_readback()) {
        give_job(run.plan->readback_thread, readback_job);
        await_jobs();
    }
    if (adapter->kind != LINFUZZ_KIND_PROGRAM)
        judge_results();
    rcu_settle();
    if (adapter->destroy) {
        adapter->destroy(run.self);
        linfuzz_site = 0;
        let_detached_threads_end();
        rcu_settle();
        models_excuse_main_thread();
        heap_check_leaks();
    }
    scheduler_stop();
}

void runtime_init(void)
{
    static pid_t initialised_in;
    if (initialised_in == getpid())
        return;
    if (!initialised_in) {
        const char *fault = adapter_fault(adapter);
        if (fault) {
            fprintf(stderr, "linfuzz: %s\n", fault);
            exit(STATUS_BAD_INPUT);
        }
        vocabulary_init(&vocabulary, adapter);
        fibers_init();
        heap_init();
        recorder_init(adapter);
        signals_init();
        statics_init();
        if (adapter->kind != LINFUZZ_KIND_PROGRAM) {
            struct model model = adapter_model(adapter);
            judge = judge_new(&model, &(struct judge_limits){.steps = CHECKER_STEPS});
        }
    } else {
        signals_init(); /* A timer does not survive a fork. */
    }
    initialised_in = getpid();
}

const struct outcome *execute(const struct plan *plan, const struct schedule *schedule,
                              unsigned flags)
{
    if (unlikely(outcome.verdict != VERDICT_OK)) {
        outcome = (struct outcome){0};
        shape_picture_reset();
    }
    outcome.checker_gave_up = false;
    outcome.steps = outcome.strain = 0;
    run.plan = plan;
    run.entered = run.working = 0;
    run.first_concurrent_op = run.first_readback_op = SIZE_MAX;
    state.flags = flags;
    state.observers = flags & WITH_TRACE ? OBSERVE_TRACE : 0;
    if (flags & WITH_TRACE)
        trace_begin();
    heap_reset();
    statics_restore();
    library_reset();
    models_reset();
    recorder_reset();
    features_begin_execution();

    scheduler_run(schedule, main_job);
    outcome.total_steps = state.steps;

    if (unlikely(outcome.checker_gave_up) && outcome.verdict == VERDICT_OK) {
        outcome.verdict = VERDICT_UNKNOWN;
        outcome.op = -1;
        snprintf(outcome.message, MESSAGE_SIZE, "The checker gave up after %d steps.",
                 CHECKER_STEPS);
    }
    return &outcome;
}

void execution_concurrent_ops(size_t *first, size_t *end)
{
    *first = run.first_concurrent_op;
    *end = run.first_readback_op;
}

const struct vocabulary *runtime_vocabulary(void) { return &vocabulary; }

struct judge *runtime_judge(void) { return judge; }

const char *runtime_sanitizer(void)
{
#ifdef WITH_THREAD_SANITIZER
    return "thread";
#else
    return "none";
#endif
}
