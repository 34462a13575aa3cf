/* Queues, stacks and priority queues: the fast checks where they apply, and the search for the
 * rest. A history that fails without its capacity, or without its values, also fails with them. */
#include "oracles/decide.h"
#include "oracles/distinct/distinct.h"

enum { HOPEFUL_STEPS_AN_OP = 16, HOPEFUL_STEPS = 4096, SIZES_STEPS_AN_OP = 256 };

static bool any_refused(const struct selection *selection)
{
    for (size_t i = 0; i < selection->count; i++)
        if (selected(selection, i)->kind == OP_ADD && op_only_reads(selected(selection, i)))
            return true;
    return false;
}

/* Whether some order might put more than `capacity` values in the container. */
static bool may_overflow(const struct lifetimes *lifetimes, size_t capacity, struct budget *budget)
{
    struct buffer buffer = {0};
    int32_t *change = buffer_zeroed(&buffer, budget, (size_t)lifetimes->end + 2, sizeof *change);
    if (!change)
        return true;
    for (size_t i = 0; i < lifetimes->count; i++) {
        change[lifetimes->values[i].add.first]++;
        change[lifetimes->values[i].take.last + 1]--;
    }
    int64_t size = 0;
    for (size_t point = 0; point <= lifetimes->end && (uint64_t)size <= capacity; point++)
        size += change[point];
    buffer_release(&buffer, budget);
    return (uint64_t)size > capacity;
}

enum verdict decide_sizes(struct decider *decider, const struct model *model,
                          const struct selection *selection)
{
    struct budget *budget = &decider->budget;
    struct buffer op_buffer = {0}, id_buffer = {0};
    struct history alike = {.count = selection->count};
    struct search_task task = {
        .model = &(struct model){.kind = MODEL_PQUEUE, .capacity = model->capacity},
        .steps = decider_steps(decider, HOPEFUL_STEPS + SIZES_STEPS_AN_OP * selection->count),
    };
    alike.ops = buffer_reserve(&op_buffer, budget, alike.count, sizeof *alike.ops);
    for (size_t i = 0; alike.ops && i < alike.count; i++) {
        alike.ops[i] = *selected(selection, i);
        alike.ops[i].key = alike.ops[i].result = 0;
        alike.ops[i].kind = alike.ops[i].kind == OP_STEAL ? OP_TAKE : alike.ops[i].kind;
    }
    enum verdict verdict = VERDICT_UNKNOWN;
    if (alike.ops && select_all(&alike, budget, &id_buffer, &task.selection))
        verdict = search_for_order(decider->search, &task);
    buffer_release(&op_buffer, budget);
    buffer_release(&id_buffer, budget);
    return verdict;
}

static enum verdict search_fully(struct decider *decider, struct search_task task)
{
    if (task.model->capacity) {
        task.steps =
            decider_steps(decider, HOPEFUL_STEPS + HOPEFUL_STEPS_AN_OP * task.selection.count);
        enum verdict verdict = search_for_order(decider->search, &task);
        if (verdict != VERDICT_UNKNOWN)
            return verdict;
        if (decide_sizes(decider, task.model, &task.selection) == VERDICT_FINDING)
            return VERDICT_FINDING;
    }
    task.steps = decider->steps;
    return search_for_order(decider->search, &task);
}

static enum verdict decide_distinct(struct decider *decider, struct search_task task,
                                    struct lifetimes *lifetimes, bool refusals)
{
    const struct model *model = task.model;
    struct budget *budget = &decider->budget;
    enum verdict unbounded = distinct_check(model, lifetimes, budget);
    if (unbounded == VERDICT_FINDING)
        return unbounded;
    if (unbounded == VERDICT_OK &&
        (!model->capacity || (!refusals && !may_overflow(lifetimes, model->capacity, budget))))
        return unbounded;
    struct guide guide = {0};
    if (guide_start(&guide, model, &task.selection, lifetimes, refusals, budget))
        task.guide = &guide;
    enum verdict verdict = search_fully(decider, task);
    buffer_release(&guide.buffer, budget);
    return verdict;
}

enum verdict decide_container(struct decider *decider, const struct model *model,
                              const struct selection *selection)
{
    bool refusals = any_refused(selection);
    if (refusals && !model->capacity)
        return VERDICT_FINDING;
    struct search_task task = {.model = model, .selection = *selection};
    struct lifetimes lifetimes;
    enum regrouping outcome = lifetimes_build(&lifetimes, selection, &decider->budget);
    enum verdict verdict = VERDICT_FINDING;
    if (outcome == REGROUPED && model->kind != MODEL_DEQUE)
        verdict = decide_distinct(decider, task, &lifetimes, refusals);
    lifetimes_release(&lifetimes, &decider->budget);
    if (outcome == REGROUP_GAVE_UP || (outcome == REGROUPED && model->kind == MODEL_DEQUE))
        verdict = search_fully(decider, task);
    return verdict;
}
