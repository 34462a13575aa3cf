#include "oracles/decide.h"

#include "oracles/quick.h"

/* Up to this length, a search that hardly turns back beats any preparation. */
enum { SHORT_HISTORY = 2048 };

static enum verdict search_within(struct decider *decider, const struct model *model,
                                  const struct selection *selection, uint64_t steps)
{
    struct search_task task = {.model = model, .selection = *selection, .steps = steps};
    return search_for_order(decider->search, &task);
}

static bool holds_any(const struct selection *selection, uint64_t kinds)
{
    for (size_t i = 0; i < selection->count; i++)
        if (op_is(selected(selection, i), kinds))
            return true;
    return false;
}

enum verdict decide(struct decider *decider, const struct model *model, struct selection *selection)
{
    if (quickly_ordered(model, selection))
        return VERDICT_OK;
    if (model_uses_texts(model))
        return decide_by_key(decider, model, selection);
    enum verdict verdict = VERDICT_UNKNOWN;
    if (selection->count <= SHORT_HISTORY)
        verdict = search_within(decider, model, selection,
                                decider_steps(decider, 4 * selection->count + 64));
    if (verdict != VERDICT_UNKNOWN)
        return verdict;
    if (model_is_container(model))
        return decide_container(decider, model, selection);
    if (model->kind == MODEL_SET || model->kind == MODEL_MAP) {
        verdict = decide_by_key(decider, model, selection);
        if (verdict == VERDICT_FINDING || !holds_any(selection, OP_WIDE_QUERIES))
            return verdict;
    }
    return search_within(decider, model, selection, decider->steps);
}
