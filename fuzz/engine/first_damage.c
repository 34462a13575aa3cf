#include "fuzz/engine/first_damage.h"

static void list_in_call_order(const struct scenario *scenario, struct op_list *list)
{
    const struct history *history = execution_history();
    size_t first, end;
    execution_concurrent_ops(&first, &end);
    unsigned taken[MAX_THREADS] = {0};
    *list = scenario->prefix;
    for (size_t i = first; i < end && i < history->count && list->count < MAX_PREFIX_OPS; i++) {
        unsigned thread = history->ops[i].thread;
        list->ops[list->count++] = scenario->lists[thread].ops[taken[thread]++];
    }
}

const struct outcome *find_first_damage(const struct scenario *scenario, struct input *sequential)
{
    static struct plan plan;
    const struct linfuzz_adapter *adapter = runtime_vocabulary()->adapter;
    if (!adapter->check || adapter->kind == LINFUZZ_KIND_PROGRAM)
        return NULL;
    input_decode(sequential, NULL, 0);
    struct op_list *prefix = &sequential->scenario.prefix;
    list_in_call_order(scenario, prefix);
    for (unsigned total = prefix->count, count = 1; count <= total; count++) {
        prefix->count = count;
        plan_build(&plan, runtime_vocabulary(), &sequential->scenario);
        const struct outcome *outcome = execute(&plan, &sequential->schedule, WITH_SHORT_STALLS);
        if (outcome->verdict != VERDICT_OK)
            return outcome->kind == FINDING_INVARIANT ? outcome : NULL;
    }
    return NULL;
}
