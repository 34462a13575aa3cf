#include "tests/oracles/agreement.h"

#include "oracles/decide.h"
#include "oracles/distinct/distinct.h"
#include "tests/oracles/simulate.h"

#include <stdlib.h>

enum { MOST_OPS = 14, MOST_DAMAGES = 5 };

static bool falls_back(struct decider *decider, const struct model *model,
                       const struct selection *selection)
{
    struct lifetimes lifetimes;
    enum regrouping outcome = lifetimes_build(&lifetimes, selection, &decider->budget);
    bool undecided = outcome == REGROUP_GAVE_UP ||
                     (outcome == REGROUPED &&
                      distinct_check(model, &lifetimes, &decider->budget) == VERDICT_UNKNOWN);
    lifetimes_release(&lifetimes, &decider->budget);
    return undecided;
}

static void tally(struct agreement *agreement, const struct history *history, enum verdict verdict)
{
    bool unanswered = false, empty = false;
    for (const struct op *op = history->ops; op < history->ops + history->count; op++) {
        unanswered |= op_is_pending(op);
        empty |= !op_is_pending(op) && !op->ok;
    }
    agreement->with_unanswered += unanswered;
    agreement->with_empty += empty;
    agreement->valid += verdict == VERDICT_OK;
    agreement->broken += verdict == VERDICT_FINDING;
}

static void compare_one(struct agreement *agreement, struct decider *decider,
                        const struct model *model, const struct history *history)
{
    struct buffer ids = {0};
    struct search_task task = {.model = model};
    if (!select_judged(model, history, &decider->budget, &ids, &task.selection))
        abort();
    enum verdict expected = search_for_order(decider->search, &task), verdict;
    if (model_is_container(model)) {
        agreement->fell_back += falls_back(decider, model, &task.selection);
        verdict = decide_container(decider, model, &task.selection);
    } else {
        verdict = decide_by_key(decider, model, &task.selection);
    }
    tally(agreement, history, expected);
    if (verdict != expected && agreement->disagreements++ == 0)
        print_history(model, history);
    buffer_release(&ids, &decider->budget);
}

struct agreement compare_with_search(enum model_kind kind, bool bounded, unsigned histories)
{
    struct agreement agreement = {0};
    struct decider decider = {0};
    decider.search = search_new(&decider.budget);
    uint64_t seed = kind;
    for (unsigned i = 0; i < histories; i++) {
        struct workload workload = random_workload(kind, MOST_OPS, &seed);
        workload.model.capacity = bounded ? 1 + random_below(&seed, 4) : 0;
        workload.queries &= kind != MODEL_MAP;
        if (model_is_container(&workload.model))
            workload.keys = 0;
        struct history history = simulate(&workload, &seed);
        for (uint64_t left = random_below(&seed, MOST_DAMAGES); left > 0; left--)
            damage(&workload, &history, &seed);
        compare_one(&agreement, &decider, &workload.model, &history);
        simulated_free(&history);
    }
    search_free(decider.search);
    return agreement;
}
