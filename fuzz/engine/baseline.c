/* The unguided searches that the default one is measured against, and the choice among them. */
#include "fuzz/engine/corpus.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"

enum { SCHEDULES_PER_SCENARIO = 8 };

/* One strategy, random scenarios and no feedback. */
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
