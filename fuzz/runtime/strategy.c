#include "fuzz/runtime/strategy.h"

#include "fuzz/runtime/suspension.h"

/* More spurious events than this in one execution could starve a correct retry loop. */
enum { MAX_SPURIOUS = 4, REUSE_WINDOW = 3 };

static const struct strategy *running, *override;

static struct {
    struct random random;
    unsigned spurious_left;
    uint32_t ranked; /* The fibers whose priority has been drawn. */
    int32_t priorities[MAX_FIBERS];
    int32_t lowest_priority;
    uint64_t change_points[MAX_DEPTH + 1]; /* Ascending, and closed by NEVER. */
    unsigned next_change;
    uint8_t turns[MAX_FIBERS];
    uint32_t counts_calls; /* The fibers whose turn is measured in operations. */
    unsigned turn_left;
    struct suspension suspension;
    uint64_t preempts_at;
} walk;

unsigned strategy_choose_by_settings(enum choice_kind kind, unsigned bound)
{
    const struct settings *settings = state.settings;
    switch (kind) {
    case CHOICE_SPURIOUS:
        if (likely(!settings->spurious) || !walk.spurious_left ||
            !random_one_in(&walk.random, settings->spurious == 1 ? 16 : 3))
            return 0;
        walk.spurious_left--;
        return 1;
    case CHOICE_REUSE:
        if (settings->reuse == REUSE_SOMETIMES)
            return random_below(&walk.random, bound < REUSE_WINDOW ? bound : REUSE_WINDOW);
        return settings->reuse == REUSE_ALWAYS;
    default:
        return settings->strategy == STRATEGY_EXPLICIT ? 0 : random_below(&walk.random, bound);
    }
}

static void nothing_to_begin(void) {}

static unsigned pick_in_circle(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    (void)reason;
    *due = NEVER;
    return next_in_circle(candidates, state.current->id);
}

/* Draws anew at every step, or with depth d after a run of 2^d steps on average. */
static unsigned pick_uniformly(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    (void)reason;
    unsigned depth = state.settings->depth;
    *due = state.steps + 1 + (depth ? random_below(&walk.random, (2U << depth) - 1) : 0);
    return random_member(&walk.random, candidates);
}

static int32_t random_priority(void) { return (int32_t)(random_next(&walk.random) >> 33); }

static unsigned highest_priority(uint32_t candidates)
{
    FOR_EACH_FIBER (fiber, candidates & ~walk.ranked)
        walk.priorities[fiber->id] = random_priority();
    walk.ranked |= candidates;
    unsigned best = (unsigned)__builtin_ctz(candidates);
    FOR_EACH_FIBER (fiber, candidates & (candidates - 1))
        if (walk.priorities[fiber->id] > walk.priorities[best])
            best = fiber->id;
    return best;
}

static void draw_change_points(unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        uint64_t step = state.steps + 2 + random_below(&walk.random, state.settings->length);
        unsigned at = i;
        for (; at && walk.change_points[at - 1] > step; at--)
            walk.change_points[at] = walk.change_points[at - 1];
        walk.change_points[at] = step;
    }
    walk.change_points[count] = NEVER;
    walk.next_change = 0;
}

static bool passes_change_point(uint64_t *due)
{
    bool passes = walk.change_points[walk.next_change] <= state.steps;
    walk.next_change += passes;
    uint64_t next = walk.change_points[walk.next_change];
    *due = next > state.steps ? next : state.steps + 1;
    return passes;
}

/* Burckhardt, Kothari, Musuvathi and Nagarakatte's PCT: the highest priority runs, and at depth - 1
 * random steps the running fiber drops below all others. So does one that yields. */
static void begin_pct(void)
{
    draw_change_points(state.settings->depth ? state.settings->depth - 1U : 0);
}

static unsigned pick_pct(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    if (passes_change_point(due) || reason == SWITCH_YIELDED || reason == SWITCH_SPINNING) {
        walk.priorities[state.current->id] = --walk.lowest_priority;
        walk.ranked |= bit_of(state.current);
    }
    return highest_priority(candidates);
}

/* Yuan, Yang and Gu's partial-order sampling: each pending step has a random priority, drawn again
 * when a step on the same address runs. */
static unsigned pick_pos(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    (void)reason;
    *due = state.steps + 1;
    unsigned next = highest_priority(candidates);
    const void *address = fibers[next].address;
    FOR_EACH_FIBER (fiber, state.runnable)
        if (fiber->id == next || fiber->address == address)
            walk.ranked &= ~bit_of(fiber);
    return next;
}

/* Fibers take turns of fixed lengths, which is how cycles without progress and starvation arise.
 * With an odd depth all but one count their turns in whole operations. */
static void begin_lockstep(void)
{
    unsigned depth = state.settings->depth;
    bool alike = random_one_in(&walk.random, 2);
    for (unsigned id = 0; id < MAX_FIBERS; id++)
        walk.turns[id] =
            id && alike ? walk.turns[0] : (uint8_t)(1 + random_below(&walk.random, 2 + depth));
    walk.counts_calls = 0;
    if (depth % 2) {
        unsigned victim = random_below(&walk.random, MIN_THREADS);
        walk.counts_calls = ((UINT32_C(1) << MAX_THREADS) - 1) & ~(UINT32_C(1) << victim);
    }
    walk.turn_left = 0;
}

static unsigned pick_lockstep(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    const struct fiber *me = state.current;
    bool counted = !(walk.counts_calls & bit_of(me)) || local_step() == 0;
    *due = state.steps + 1;
    if (walk.turn_left && counted)
        walk.turn_left--;
    if (reason == SWITCH_PREEMPTED && walk.turn_left)
        return me->id;
    unsigned next = next_in_circle(candidates, (me->id + 1) % MAX_FIBERS);
    walk.turn_left = walk.turns[next];
    return next;
}

/* About one step in this many is taken to be a write. */
enum { STEPS_PER_WRITE = 4 };

static bool waits_for_writes(void)
{
    return state.settings->strategy == STRATEGY_SUSPEND_AT_WRITES;
}

static void draw_preemption(void)
{
    static const uint8_t by_depth[MAX_DEPTH + 1] = {1,  2,  3,  4,  6,  8,   12,  16,
                                                    24, 32, 48, 64, 96, 128, 192, 255};
    unsigned length = state.settings->length, count = by_depth[state.settings->depth];
    if (waits_for_writes())
        state.writes_to_pass =
            (int64_t)suspension_gap(&walk.suspension, length, count * STEPS_PER_WRITE) - 1;
    else
        walk.preempts_at = state.steps + suspension_gap(&walk.suspension, length, count);
}

static void begin_suspend(void)
{
    suspension_begin(&walk.suspension, state.settings->seed, waits_for_writes());
    walk.preempts_at = NEVER;
    draw_preemption();
}

static unsigned pick_suspend(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    bool preempts =
        !walk.suspension.spares &&
        (waits_for_writes() ? state.writes_to_pass < 0 : state.steps >= walk.preempts_at);
    if (preempts || walk.suspension.spares)
        draw_preemption();
    /* Fibers that yield to each other must not keep out the one that they wait for. */
    unsigned next = reason == SWITCH_YIELDED || reason == SWITCH_SPINNING
                        ? random_member(&walk.random, candidates)
                        : suspension_pick(&walk.suspension, candidates, reason, preempts);
    *due = walk.preempts_at;
    if (suspension_spares(&walk.suspension)) {
        *due = NEVER;
        state.writes_to_pass = -1;
    }
    return next;
}

#define STRATEGY(begin, pick_, ...)                                                                \
    {.begin_overlap = (begin), .pick = (pick_), .choose = strategy_choose_by_settings, __VA_ARGS__}

static const struct strategy strategies[STRATEGY_KINDS] = {
    [STRATEGY_EXPLICIT] = STRATEGY(nothing_to_begin, pick_in_circle),
    [STRATEGY_UNIFORM] = STRATEGY(nothing_to_begin, pick_uniformly),
    [STRATEGY_PCT] = STRATEGY(begin_pct, pick_pct, .hears_of_wakes = true),
    [STRATEGY_POS] = STRATEGY(nothing_to_begin, pick_pos),
    [STRATEGY_LOCKSTEP] = STRATEGY(begin_lockstep, pick_lockstep, .is_unfair = true),
    [STRATEGY_SUSPEND] = STRATEGY(begin_suspend, pick_suspend, .hears_of_calls = true),
    [STRATEGY_SUSPEND_AT_WRITES] = STRATEGY(begin_suspend, pick_suspend, .hears_of_calls = true),
};

const struct strategy *strategy_begin(const struct settings *settings)
{
    walk.random.state = settings->seed;
    walk.spurious_left = MAX_SPURIOUS;
    walk.ranked = 0;
    walk.lowest_priority = 0;
    return running = override ? override : &strategies[settings->strategy];
}

const struct strategy *strategy_running(void) { return running; }

void strategy_override(const struct strategy *strategy) { override = strategy; }
