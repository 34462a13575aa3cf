#include "fuzz/engine/explore/driver.h"

#include "fuzz/engine/explore/loops.h"
#include "fuzz/engine/explore/tree.h"
#include "fuzz/runtime/library.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/strategy.h"

static bool reuses_addresses, met_loops;

static struct step {
    bool is_open;
    bool resumes_wait, reuses_block;
    const void *awaited;
    const void *first_object, *last_object; /* Of its modelled calls. */
    size_t calls_before;
    uint64_t clock_before;
} step;
static struct footprint footprint;

static struct run {
    bool is_redundant;
    uint32_t in_wait;            /* Left inside a modelled wait. */
    uint32_t spinning;           /* Left in a loop, whose footprint nobody has written to since. */
    unsigned spells[MAX_FIBERS]; /* How often each has been left so. */
} run;
static struct footprint loop_footprints[MAX_FIBERS];

static void stop_observing(void) { state.observers &= ~(unsigned)OBSERVE_STRATEGY; }

static void note_access(const struct access *access)
{
    switch (access->action) {
    case ACTION_MALLOC:
        footprint_add_allocator(&footprint);
        if (step.reuses_block)
            footprint_add_memory(&footprint, access->address, access->size, true);
        return;
    case ACTION_FREE:
        if (reuses_addresses)
            footprint_add_allocator(&footprint);
        break;
    case ACTION_CALL:
        step.first_object = step.first_object ? step.first_object : access->address;
        step.last_object = access->address;
        /* A call with no object starts a thread or enters a library, whose accesses are unseen. */
        footprint.everything |= !access->address;
        break;
    default:
        break;
    }
    footprint_add_memory(&footprint, access->address, access->size ? access->size : 1,
                         action_writes(access->action));
}

static void observe_access(const struct access *access)
{
    /* In a stall the runtime schedules by itself. */
    if (step.is_open && progress_is_stalled())
        tree_note_fault(TREE_TOO_DEEP);
    if (!step.is_open || !state.overlapping || tree_fault()) {
        stop_observing();
        return;
    }
    note_access(access);
    if (!state.current->claim)
        loops_note_access(access);
}

static void note_calls_and_returns(void)
{
    if (linfuzz_adapter.any.kind == LINFUZZ_KIND_PROGRAM)
        return;
    size_t calls = execution_history()->count - step.calls_before;
    if (calls)
        footprint_add_call(&footprint);
    if (state.clock - step.clock_before > calls)
        footprint_add_return(&footprint, state.current->id);
}

/* A wait on an object that the step also called on, such as a lock, depends on that object alone.
 * Any other may depend on time or on a model's hidden state, and a yield changes who may run. */
static void note_waits(enum switch_reason reason)
{
    const struct fiber *me = state.current;
    bool waits = state.waiting & bit_of(me);
    bool waits_simply =
        reason == SWITCH_BLOCKED && me->deadline == NEVER && me->waits_for == step.last_object;
    footprint.everything |= (waits && !waits_simply) ||
                            (step.resumes_wait && step.awaited != step.first_object) ||
                            reason == SWITCH_YIELDED || reason == SWITCH_SPINNING;
    run.in_wait |= waits ? bit_of(me) : 0;
}

/* Steps that only repeat a loop wake nobody, or two spinners could keep each other going. */
static void update_spinners(enum loop_state loop)
{
    const struct fiber *me = state.current;
    FOR_EACH_FIBER (fiber, loop == LOOP_NONE ? run.spinning : 0)
        if (footprint_affects(&footprint, &loop_footprints[fiber->id]))
            run.spinning &= ~bit_of(fiber);
    if (loop == LOOP_WAITING) {
        run.spinning |= bit_of(me);
        run.spells[me->id]++;
        footprint_copy(&loop_footprints[me->id], &footprint);
    }
}

/* Returns whether the fiber gives way. */
static bool end_step(enum switch_reason reason, enum loop_state loop)
{
    bool gives_way = reason != SWITCH_PREEMPTED || loop == LOOP_WAITING;
    note_calls_and_returns();
    note_waits(reason);
    update_spinners(loop);
    tree_end_step(&footprint, gives_way ? STEP_GIVES_WAY : STEP_GOES_ON);
    step.is_open = false;
    return gives_way;
}

static void begin_step(const struct fiber *fiber)
{
    step = (struct step){
        .is_open = true,
        .resumes_wait = run.in_wait & bit_of(fiber),
        .awaited = fiber->waits_for,
        .calls_before = execution_history()->count,
        .clock_before = state.clock,
    };
    footprint_clear(&footprint);
    footprint.everything =
        (step.resumes_wait && fiber->deadline != NEVER) || library_holds(fiber->id);
    run.in_wait &= ~bit_of(fiber);
    run.spinning &= ~bit_of(fiber);
    state.observers |= OBSERVE_STRATEGY;
}

/* With only spinners left, their loops may yet be bounded, so they take turns. */
static uint32_t least_served_spinner(uint32_t spinners)
{
    unsigned least = (unsigned)__builtin_ctz(spinners);
    FOR_EACH_FIBER (fiber, spinners)
        if (run.spells[fiber->id] < run.spells[least])
            least = fiber->id;
    return UINT32_C(1) << least;
}

static uint32_t enabled_among(uint32_t candidates)
{
    uint32_t enabled = candidates & ~run.spinning, main_fiber = UINT32_C(1) << MAIN_FIBER;
    if (!enabled)
        return least_served_spinner(candidates);
    /* The main fiber would only wait for the callbacks, which would then run unobserved. */
    if (enabled != main_fiber && !(state.started >> FIRST_SPAWNED_FIBER) &&
        state.current->id != MAIN_FIBER)
        enabled &= ~main_fiber;
    return enabled;
}

/* The runtime's usual schedule finishes an execution that the tree has given up, so that a hang
 * still becomes a finding. */
static unsigned pick_as_usual(uint32_t candidates, uint64_t *due)
{
    *due = NEVER;
    return next_in_circle(candidates, state.current->id);
}

static unsigned pick(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    const struct fiber *me = state.current;
    if (tree_fault())
        return pick_as_usual(candidates, due);
    *due = state.steps + 1;
    /* An operation under a progress claim has no right to wait. */
    enum loop_state loop = step.is_open && !me->claim ? loops_pass_point() : LOOP_NONE;
    met_loops |= loop != LOOP_NONE;
    if (loop == LOOP_REPEATING && reason == SWITCH_PREEMPTED)
        return me->id;
    bool gives_way = step.is_open ? end_step(reason, loop) : reason != SWITCH_PREEMPTED;
    /* A wait may end, or a long computation go on, before any other fiber has moved. */
    if (reason == SWITCH_YIELDED && loop == LOOP_NONE)
        candidates |= bit_of(me);
    unsigned next = tree_begin_step(enabled_among(candidates), gives_way ? NO_FIBER : me->id);
    if (tree_fault())
        return pick_as_usual(candidates, due);
    if (next == NO_FIBER) {
        run.is_redundant = true;
        scheduler_stop();
    }
    begin_step(&fibers[next]);
    return next;
}

static unsigned choose(enum choice_kind kind, unsigned bound)
{
    unsigned value = tree_choose(bound, kind != CHOICE_WAKE);
    step.reuses_block |= kind == CHOICE_REUSE && value;
    return value;
}

static void nothing_to_begin(void) {}

void driver_attach(const struct schedule_bounds *bounds, struct schedule *schedule)
{
    static const struct strategy exhaustive = {
        .begin_overlap = nothing_to_begin,
        .pick = pick,
        .choose = choose,
        .observe = observe_access,
    };
    strategy_override(&exhaustive);
    reuses_addresses = bounds->rare_events;
    /* At its most patient the runtime leaves loops and yields to us. */
    schedule->settings = (struct settings){
        .patience = PATIENCE_LEVELS - 1,
        .plain = bounds->plain,
        .length = schedule->settings.length,
        .seed = schedule->settings.seed,
    };
    schedule->choice_count = 0;
}

void driver_begin_execution(void)
{
    step.is_open = false;
    run = (struct run){0};
    loops_begin_execution();
}

bool driver_end_execution(void)
{
    if (step.is_open && !tree_fault()) {
        /* Once the overlap is over, the main fiber's last step follows all others in any case. */
        if (!state.overlapping)
            footprint_clear(&footprint);
        tree_end_step(&footprint, state.overlapping ? STEP_ENDS_EXECUTION : STEP_GIVES_WAY);
    }
    return !run.is_redundant;
}

bool driver_met_loops(void) { return met_loops; }
