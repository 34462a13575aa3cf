#include "fuzz/engine/search.h"

#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"
#include "fuzz/input/edit.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/steering.h"

enum {
    BATCH_WORK = 20000, /* For a parent of average rarity. */
    ENGINE_WORK = 1500, /* What a trip to the engine costs. */
    MATURE_WORK = 5000000,
    SCHEDULES_PER_SCENARIO = 4,
    SCHEDULES_PER_ROUND = 8,
    SATURATED_GAP = 1000, /* Executions that look for features, for each that finds one. */
    NOVELTY_MEMORY = 16,
    SATURATED_STEERING_ODDS = 4,
    CLIMBING_PATIENCE = 400,
    PLAIN_FACTOR = 2, /* Switching at plain accesses makes an execution about this much longer. */
};

/* What the session's scenario came to when it last ran, or a guess. */
static struct {
    bool measured;
    unsigned steps;
} expected;

/* Running means, in sixteenths. */
static uint64_t steps_per_op = 16 * 8, rarity_per_step = 16 * 32;

/* Executions that have looked for features, with those before each novelty counting ever less. */
static uint64_t recent_lookers;

/* The input that has come closest to breaking a wait-free claim. */
static struct {
    struct input input;
    unsigned strain, fruitless_tries;
} champion;

static unsigned scenario_ops(void) { return concurrent_op_count(&session.input->scenario) + 1; }

static void begin_scenario(void)
{
    if (session.mutator.program_threads && expected.measured)
        return;
    session_plan();
    expected.measured = false;
    expected.steps = (unsigned)(steps_per_op * scenario_ops() / 16) + 1;
}

static void blend(uint64_t *mean, uint64_t total, unsigned count)
{
    *mean += total / count - *mean / 16;
}

static void learn_from(const struct outcome *outcome, bool with_features)
{
    if (outcome->strain > champion.strain) {
        champion.strain = outcome->strain;
        champion.fruitless_tries = 0;
        scenario_copy(&champion.input.scenario, &session.input->scenario);
        execution_schedule(&champion.input.schedule);
    }
    if (session.input->schedule.settings.plain)
        return;
    if (!expected.measured)
        blend(&steps_per_op, outcome->steps, scenario_ops());
    if (with_features)
        blend(&rarity_per_step, features_rarity(), outcome->steps + 1);
    expected.measured = true;
    expected.steps = outcome->steps + 1;
}

/* Runs the session's input. One worth keeping is rewritten as a list of choices. */
static bool try_with(bool with_features)
{
    with_features &= !options.no_features;
    const struct outcome *outcome = session_execute(with_features ? WITH_FEATURES : 0);
    steer(NULL);
    recent_lookers += with_features;
    bool novel = features_take_novelty();
    if (outcome->verdict == VERDICT_OK)
        learn_from(outcome, with_features);
    if (!session.has_failed && (!novel || outcome->verdict != VERDICT_OK))
        return false;
    recent_lookers -= recent_lookers / NOVELTY_MEMORY;
    execution_schedule(&session.input->schedule);
    return true;
}

/* New features have dried up, and what it costs to look for them is better spent on executions. */
static bool is_saturated(void) { return recent_lookers > NOVELTY_MEMORY * SATURATED_GAP; }

static bool try_input(void) { return try_with(!is_saturated()); }

static bool try_steered(unsigned steps_between, bool follows_list)
{
    unsigned steps = expected.steps * (session.input->schedule.settings.plain ? PLAIN_FACTOR : 1);
    steer(&(struct steering){
        .rarity = rarity_per_step * steps / 16,
        .preemptions = expected.steps / steps_between + 1,
        .follows_list = follows_list,
        .may_spare = session.mutator.is_mature && linfuzz_adapter.any.progress != LINFUZZ_BLOCKING,
        .drops_list = random_one_in(&session.mutator.random, 2),
    });
    return try_with(true);
}

static bool may_steer(void)
{
    return !options.no_features &&
           (!is_saturated() || random_one_in(&session.mutator.random, SATURATED_STEERING_ODDS));
}

static bool try_fresh_schedule(void)
{
    struct mutator *mutator = &session.mutator;
    struct schedule *schedule = &session.input->schedule;
    if (random_one_in(&mutator->random, 3) && may_steer()) {
        generate_schedule_by(mutator, schedule, expected.steps, STRATEGY_UNIFORM, 0);
        return try_steered(PICK(&mutator->random, 3, 4, 6, 8, 12, 20), false);
    }
    generate_schedule(mutator, schedule, expected.steps);
    return try_input();
}

static bool try_fresh_schedules(unsigned count)
{
    while (count--)
        if (try_fresh_schedule())
            return true;
    return false;
}

/* Follows the listed schedule up to a rare access, and goes its own way from there. */
static bool try_deviation(void)
{
    struct settings *settings = &session.input->schedule.settings;
    struct random *random = &session.mutator.random;
    if (settings->strategy != STRATEGY_EXPLICIT || !may_steer())
        return try_fresh_schedule();
    settings->seed = random_next(random);
    settings->reuse = PICK(random, REUSE_NEVER, REUSE_ALWAYS);
    return try_steered(PICK(random, 6, 12, 12, 24), true);
}

static bool new_schedules(const struct input *parent)
{
    scenario_copy(&session.input->scenario, &parent->scenario);
    begin_scenario();
    return try_fresh_schedules(SCHEDULES_PER_ROUND);
}

static bool nearby_schedules(const struct input *parent)
{
    scenario_copy(&session.input->scenario, &parent->scenario);
    begin_scenario();
    session.mutator.segment_steps = execution_segment_steps;
    for (unsigned i = 0; i < SCHEDULES_PER_ROUND; i++) {
        schedule_copy(&session.input->schedule, &parent->schedule);
        bool deviates = i % 4 != 3 && !(i && options.no_features);
        if (!deviates)
            mutate_schedule(&session.mutator, session.input);
        if (deviates ? try_deviation() : try_input())
            return true;
    }
    return false;
}

static bool new_scenario(const struct input *parent)
{
    (void)parent;
    generate_scenario(&session.mutator, &session.input->scenario);
    begin_scenario();
    return try_fresh_schedules(SCHEDULES_PER_SCENARIO);
}

static bool nearby_scenario(const struct input *parent)
{
    input_copy(session.input, parent);
    mutate_scenario(&session.mutator, session.input);
    begin_scenario();
    return try_input() || try_deviation() || try_fresh_schedules(2);
}

/* Climbs towards a wait-free bound, and starts again from the parent at a dead end. */
static bool strain_claim(const struct input *parent)
{
    if (!champion.strain || ++champion.fruitless_tries > CLIMBING_PATIENCE) {
        champion.strain = champion.fruitless_tries = 0;
        return new_schedules(parent);
    }
    input_copy(session.input, &champion.input);
    starve_further(&session.mutator, session.input);
    begin_scenario();
    return try_input();
}

/* The ways to get from a parent to new inputs. Each has a share of the work, not of the executions,
 * so that large inputs cannot crowd out small ones. A closed program has only the first two, and
 * the last is for wait-free claims. */
static struct arm {
    bool (*try_around)(const struct input *parent);
    uint64_t share, work;
} arms[] = {
    {new_schedules, 2, 0},   {nearby_schedules, 2, 0}, {new_scenario, 3, 0},
    {nearby_scenario, 4, 0}, {strain_claim, 6, 0},
};

static struct arm *arm_furthest_behind(void)
{
    unsigned count = session.mutator.program_threads              ? 2
                     : linfuzz_adapter.any.wait_free[0].operation ? 5
                                                                  : 4;
    struct arm *behind = arms, *end = arms + count;
    for (struct arm *arm = arms + 1; arm < end; arm++)
        if (arm->work * behind->share < behind->work * arm->share)
            behind = arm;
    return behind;
}

/* A parent gets work in inverse proportion to how often its rarest access has been met. So the
 * budget moves on to new ground as the old is covered. */
static uint64_t work_for_latest_execution(void)
{
    const double smoothing = 8, memory = 20;
    static double mean;
    if (options.no_features)
        return BATCH_WORK;
    double worth = 1.0 / ((double)features_least_count() + smoothing);
    mean = mean > 0 ? mean + (worth - mean) / memory : worth;
    return (uint64_t)((double)BATCH_WORK * worth / mean) * (is_saturated() ? 4 : 1) + 1;
}

/* Fresh scenarios under seeded schedules, with no feedback. Returns true on a failure. */
static bool search_blindly(void)
{
    struct mutator *mutator = &session.mutator;
    if (!mutator->program_threads)
        generate_scenario(mutator, &session.input->scenario);
    begin_scenario();
    for (unsigned i = 0; i < SCHEDULES_PER_SCENARIO; i++) {
        generate_schedule(mutator, &session.input->schedule, expected.steps);
        const struct outcome *outcome = session_execute(0);
        if (session.has_failed)
            return true;
        if (outcome->verdict == VERDICT_OK)
            learn_from(outcome, false);
    }
    return false;
}

/* Feedback has a price, in tracking features and in trips to the engine, and only deep bugs repay
 * it. So its share of the work starts small, and grows for as long as features keep coming. */
static bool search_blindly_for_its_share(void)
{
    static uint64_t blind_work, counted_work;
    static double owed;
    const double first_share = 0.95, last_share = 0.25, saturated_share = 0.6, halfway_work = 2e6;
    while (true) {
        double age = (double)session.work / ((double)session.work + halfway_work);
        if (is_saturated())
            owed += (saturated_share - last_share) * (double)(session.work - counted_work);
        counted_work = session.work;
        double share = first_share + (last_share - first_share) * age;
        if ((double)blind_work >= share * (double)session.work + owed)
            break;
        if (search_blindly())
            return true;
        blind_work += session.work - counted_work;
    }
    features_discard_edges();
    return false;
}

static bool run_batch(const struct input *parent)
{
    input_copy(session.input, parent);
    begin_scenario();
    uint64_t start = session.work;
    if (try_with(true))
        return true;
    /* If one round would overspend, as for a large parent, it is run only now and then. */
    uint64_t budget = work_for_latest_execution(),
             round = (session.work - start) * SCHEDULES_PER_ROUND;
    if (random_next(&session.mutator.random) % round >= budget)
        return false;
    for (uint64_t end = session.work + budget; session.work < end;) {
        struct arm *arm = arm_furthest_behind();
        uint64_t before = session.work;
        bool found = arm->try_around(parent);
        arm->work += session.work - before;
        if (found)
            return true;
    }
    return false;
}

/* The engine may take long to pick a new input, so the next batch starts from it anyway. */
bool search_around(const struct input *parent)
{
    static struct input latest;
    static bool has_latest;
    session.work += ENGINE_WORK;
    session.mutator.favours_plain = features_saw_mixed_access();
    session.mutator.is_mature = session.work > MATURE_WORK;
    if (search_blindly_for_its_share())
        return true;
    bool follows_up = has_latest && !random_one_in(&session.mutator.random, 8);
    has_latest = run_batch(follows_up ? &latest : parent);
    if (has_latest)
        input_copy(&latest, session.input);
    return has_latest;
}
