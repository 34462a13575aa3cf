#include "fuzz/engine/search.h"

#include "fuzz/engine/corpus.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"
#include "fuzz/runtime/features.h"

enum { BATCH = 256, SCHEDULES_PER_SCENARIO = 6, TWEAKS = 8 };

static unsigned expected_length;

/* Runs the session's input. One worth keeping is rewritten as a list of choices, which mutates
 * better than a seed does. */
static bool try_input(void)
{
    struct schedule *schedule = &session.input->schedule;
    const struct outcome *outcome = session_execute(options.no_features ? 0 : WITH_FEATURES);
    bool novel = features_take_novelty() && outcome->verdict == VERDICT_OK;
    if (!schedule->settings.plain || !expected_length)
        expected_length = outcome->steps;
    if (!novel && !session.has_failed)
        return false;
    execution_schedule(schedule);
    return true;
}

static bool try_fresh_schedules(unsigned count)
{
    while (count--) {
        generate_schedule(&session.mutator, &session.input->schedule, expected_length);
        if (try_input())
            return true;
    }
    return false;
}

static bool try_fresh_scenario(const struct input *parent)
{
    (void)parent;
    generate_scenario(&session.mutator, &session.input->scenario);
    session_plan();
    expected_length = 0;
    return try_fresh_schedules(SCHEDULES_PER_SCENARIO);
}

static bool try_changed_scenario(const struct input *parent)
{
    input_copy(session.input, parent);
    mutate_scenario(&session.mutator, session.input);
    session_plan();
    expected_length = 0;
    return try_input() || try_fresh_schedules(SCHEDULES_PER_SCENARIO - 1);
}

static void take_scenario(const struct input *parent)
{
    scenario_copy(&session.input->scenario, &parent->scenario);
    session_plan();
}

static bool try_same_scenario(const struct input *parent)
{
    take_scenario(parent);
    return try_fresh_schedules(TWEAKS);
}

static bool try_changed_schedules(const struct input *parent)
{
    take_scenario(parent);
    for (unsigned i = 0; i < TWEAKS; i++) {
        schedule_copy(&session.input->schedule, &parent->schedule);
        session.mutator.segment_steps = i ? execution_segment_steps : NULL;
        mutate_schedule(&session.mutator, session.input);
        if (try_input())
            return true;
    }
    return false;
}

bool search_around(const struct input *parent)
{
    static bool (*const arms[])(const struct input *) = {try_same_scenario, try_changed_schedules,
                                                         try_fresh_scenario, try_changed_scenario};
    unsigned arm_count = session.mutator.program_threads ? 2 : 4;
    for (uint64_t end = session.executions + BATCH; session.executions < end;)
        if (arms[random_below(&session.mutator.random, arm_count)](parent))
            return true;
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
        for (unsigned i = 0; i < SCHEDULES_PER_SCENARIO; i++) {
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
