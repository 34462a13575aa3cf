#include "oracles/judge.h"

#include "oracles/explain.h"

#include <stdlib.h>

struct judge {
    struct model model;
    double seconds;
    struct decider decider;
    struct buffer ids;
    struct traversal_checker *traversals; /* Sets and maps only. */

    /* What the last judgement found. */
    bool linearizable;
    struct selection failing;
    struct traversal_fault fault;
};

struct judge *judge_new(const struct model *model, const struct judge_limits *limits)
{
    struct judge *judge = calloc(1, sizeof *judge);
    if (!judge)
        return NULL;
    judge->model = *model;
    if (limits) {
        judge->seconds = limits->seconds;
        judge->decider.budget.memory_limit = limits->memory_bytes;
        judge->decider.steps = limits->steps;
        judge->decider.threads = limits->threads;
    }
    judge->decider.search = search_new(&judge->decider.budget);
    bool ordered = model->kind == MODEL_SET || model->kind == MODEL_MAP;
    if (ordered)
        judge->traversals = traversal_checker_new(model->kind == MODEL_MAP);
    if (judge->decider.search && (!ordered || judge->traversals))
        return judge;
    judge_free(judge);
    return NULL;
}

void judge_free(struct judge *judge)
{
    if (!judge)
        return;
    search_free(judge->decider.search);
    buffer_release(&judge->ids, &judge->decider.budget);
    if (judge->traversals)
        traversal_checker_free(judge->traversals);
    free(judge);
}

static void renew_budget(struct judge *judge)
{
    struct budget *budget = &judge->decider.budget;
    atomic_store_explicit(&budget->out_of_memory, false, memory_order_relaxed);
    if (judge->seconds > 0)
        budget->deadline = budget_clock() + judge->seconds;
}

enum verdict judge_history(struct judge *judge, const struct history *history)
{
    renew_budget(judge);
    judge->linearizable = false;
    if (!select_judged(&judge->model, history, &judge->decider.budget, &judge->ids,
                       &judge->failing))
        return VERDICT_UNKNOWN;
    bool some_left_out = judge->failing.count < history->count;
    enum verdict verdict = decide(&judge->decider, &judge->model, &judge->failing);
    judge->linearizable = verdict == VERDICT_OK;
    if (verdict == VERDICT_OK && judge->traversals && some_left_out)
        return traversal_check(judge->traversals, history, &judge->fault);
    return verdict;
}

const char *judge_why_unknown(const struct judge *judge)
{
    const struct budget *budget = &judge->decider.budget;
    if (atomic_load(&budget->out_of_memory) || judge->linearizable)
        return "the memory limit was reached before the history was decided";
    return budget_expired(budget) ? "the time limit was reached before the history was decided"
                                  : "the step limit was reached before the history was decided";
}

uint64_t judge_signature(struct judge *judge, const struct history *history)
{
    if (judge_history(judge, history) != VERDICT_FINDING)
        return 0;
    if (judge->linearizable)
        return (uint64_t)fingerprint_of(history->ops[judge->fault.culprit].kind,
                                        2 + (uint64_t)judge->fault.rule);
    uint32_t culprit;
    renew_budget(judge);
    locate_culprit(&judge->decider, &judge->model, &judge->failing, &culprit);
    return (uint64_t)fingerprint_of(history->ops[culprit].kind, history->ops[culprit].ok);
}

enum verdict judge_and_explain(struct judge *judge, const struct history *history, json_t *report)
{
    enum verdict verdict = judge_history(judge, history);
    if (verdict == VERDICT_UNKNOWN) {
        json_object_set_new(report, "message", json_string(judge_why_unknown(judge)));
    } else if (verdict == VERDICT_FINDING && judge->linearizable) {
        explain_traversal(history, &judge->fault, report);
    } else if (verdict == VERDICT_FINDING) {
        renew_budget(judge);
        explain_violation(&judge->decider, &judge->model, &judge->failing, report);
    }
    return verdict;
}

void judge_explain(struct judge *judge, const struct history *history, json_t *report)
{
    judge_and_explain(judge, history, report);
}
