#include "fuzz/engine/search.h"

#include "fuzz/engine/corpus.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"
#include "fuzz/input/edit.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/steering.h"

enum {
    BATCH_WORK = 10000, /* For a parent of average rarity. */
    SCHEDULES_PER_SCENARIO = 3,
    SCHEDULES_PER_ROUND = 8,
    UNSTEERED_ODDS = 8,
    CLIMBING_PATIENCE = 1500,
    PLAIN_FACTOR = 2, /* Switching at plain accesses makes an execution about this much longer. */
};

/* What the session's scenario came to when it last ran; 0 before that. */
static struct {
    unsigned steps;
    uint64_t rarity;
} expected;

static uint64_t parent_rarity, rarity_per_op = 100;

/* The input that has come closest to breaking a wait-free claim. */
static struct {
    struct input input;
    unsigned strain, fruitless_tries;
} champion;

static void begin_scenario(void)
{
    session_plan();
    expected.steps = 0;
    expected.rarity = rarity_per_op * (concurrent_op_count(&session.input->scenario) + 1);
}

/* Runs the session's input. One worth keeping is rewritten as a list of choices. */
static bool try_input(void)
{
    struct schedule *schedule = &session.input->schedule;
    const struct outcome *outcome = session_execute(options.no_features ? 0 : WITH_FEATURES);
    steer(NULL);
    if (!schedule->settings.plain) {
        if (!expected.steps)
            rarity_per_op +=
                features_rarity() / (concurrent_op_count(&session.input->scenario) + 1) / 8 -
                rarity_per_op / 8;
        expected.steps = outcome->steps;
        expected.rarity = features_rarity();
    }
    if (outcome->strain > champion.strain && outcome->verdict == VERDICT_OK) {
        champion.strain = outcome->strain;
        champion.fruitless_tries = 0;
        scenario_copy(&champion.input.scenario, &session.input->scenario);
        execution_schedule(&champion.input.schedule);
    }
    bool novel = features_take_novelty() && outcome->verdict == VERDICT_OK;
    if (!novel && !session.has_failed)
        return false;
    execution_schedule(schedule);
    return true;
}

static bool try_steered(uint64_t rarity, unsigned preemptions, bool follows_list)
{
    struct random *random = &session.mutator.random;
    steer(&(struct steering){
        .mean_gap = rarity / preemptions,
        .resume_at_preemption = PICK(random, 0, 0, 4, 8),
        .resume_at_call = PICK(random, 0, 0, 0, 2),
        .switch_at_call = PICK(random, 4, 8, 16),
        .follows_list = follows_list,
        .drops_list = random_one_in(random, 2),
    });
    return try_input();
}

static bool try_fresh_schedule(void)
{
    struct mutator *mutator = &session.mutator;
    struct schedule *schedule = &session.input->schedule;
    if (options.no_features || random_one_in(&mutator->random, UNSTEERED_ODDS)) {
        generate_schedule(mutator, schedule, expected.steps);
        return try_input();
    }
    generate_schedule_by(mutator, schedule, expected.steps, STRATEGY_UNIFORM, 0);
    return try_steered(expected.rarity * (schedule->settings.plain ? PLAIN_FACTOR : 1),
                       PICK(&mutator->random, 4, 8, 12, 16, 24, 32, 48), false);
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
    if (settings->strategy != STRATEGY_EXPLICIT || options.no_features)
        return try_fresh_schedule();
    settings->seed = random_next(random);
    settings->reuse = PICK(random, REUSE_NEVER, REUSE_ALWAYS);
    return try_steered(parent_rarity, PICK(random, 4, 8, 8, 16), true);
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
    {nearby_scenario, 4, 0}, {strain_claim, 3, 0},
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
    return (uint64_t)((double)BATCH_WORK * worth / mean) + 1;
}

bool search_around(const struct input *parent)
{
    input_copy(session.input, parent);
    begin_scenario();
    if (try_input())
        return true;
    parent_rarity = features_rarity();
    for (uint64_t end = session.work + work_for_latest_execution(); session.work < end;) {
        struct arm *arm = arm_furthest_behind();
        uint64_t before = session.work;
        bool found = arm->try_around(parent);
        arm->work += session.work - before;
        if (found)
            return true;
    }
    return false;
}

/* The baselines: one strategy, random scenarios and no feedback. */
static _Noreturn void search_unguided(enum strategy_kind strategy, unsigned depth)
{
    struct input *input = session.input;
    for (unsigned length = 0;;) {
        if (!session.mutator.program_threads) {
            generate_scenario(&session.mutator, &input->scenario);
            length = 0;
        }
        session_plan();
        for (unsigned i = 0; i < SCHEDULES_PER_ROUND; i++) {
            generate_schedule_by(&session.mutator, &input->schedule, length, strategy, depth);
            unsigned steps = session_execute(0)->steps;
            length = input->schedule.settings.plain && length ? length : steps;
        }
    }
}

int mode_search(void)
{
    session_begin();
    if (options.search == SEARCH_UNIFORM)
        search_unguided(STRATEGY_UNIFORM, 0);
    if (options.search == SEARCH_PCT)
        search_unguided(STRATEGY_PCT, options.depth);
    corpus_open();
    return engine_search();
}
