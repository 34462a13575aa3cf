#include "fuzz/engine/reschedule.h"

#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"

enum { DEFAULT_EXECUTIONS = 200000 };

void next_schedule(struct mutator *mutator, struct input *input, const struct input *origin,
                   uint64_t attempt, unsigned length)
{
    const struct settings *settings = &origin->schedule.settings;
    if (attempt % 2 == 0) {
        schedule_copy(&input->schedule, &origin->schedule);
        mutator->segment_steps = execution_segment_steps;
        if (attempt)
            mutate_schedule(mutator, input);
        if (attempt && settings->strategy != STRATEGY_EXPLICIT)
            input->schedule.settings.seed = random_next(&mutator->random);
        return;
    }
    generate_schedule(mutator, &input->schedule, length);
    if (attempt % 4 == 1) {
        input->schedule.settings.plain = settings->plain;
        input->schedule.settings.patience = settings->patience;
    }
}

int mode_reschedule(void)
{
    static struct input origin;
    if (!options.executions)
        options.executions = DEFAULT_EXECUTIONS;
    session_begin();
    load_input(options.operand, &origin);
    scenario_copy(&session.input->scenario, &origin.scenario);
    session_plan();
    unsigned length = 0;
    for (uint64_t attempt = 0;; attempt++) {
        next_schedule(&session.mutator, session.input, &origin, attempt, length);
        length = session_execute(0)->steps;
    }
}
