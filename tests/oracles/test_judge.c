/* The judge against brute force, on random small histories of every model. */
#include "oracles/decide.h"
#include "oracles/judge.h"
#include "tests/oracles/reference.h"
#include "tests/oracles/simulate.h"
#include "tests/support/support.h"

enum { HISTORIES_A_MODEL = 12000, MOST_OPS = 10, EXPLAINED_EVERY = 4 };

static bool lists(const json_t *ids, json_int_t id)
{
    for (size_t i = 0; i < json_array_size(ids); i++)
        if (json_integer_value(json_array_get(ids, i)) == id)
            return true;
    return false;
}

/* The order must respect real time, give every recorded answer, and stop at the culprit. */
static void check_order(const struct model *model, const struct history *history,
                        const json_t *report)
{
    struct visit items[BRUTE_FORCE_MAX_OPS];
    struct reference state = reference_start(model, items);
    const json_t *order = json_object_get(report, "order");
    uint64_t latest_call = 0;
    assert_non_null(order);
    for (size_t i = 0; i < json_array_size(order); i++) {
        const struct op *op = &history->ops[json_integer_value(json_array_get(order, i))];
        struct op run = *op;
        reference_run(model, &state, &run);
        assert_true(op_is_pending(op) || (run.ok == op->ok && run.result == op->result));
        assert_true(op->return_time >= latest_call);
        latest_call = op->call_time > latest_call ? op->call_time : latest_call;
    }
    const struct op *culprit =
        &history->ops[json_integer_value(json_object_get(report, "culprit"))];
    struct op run = *culprit;
    reference_run(model, &state, &run);
    assert_true(run.ok != culprit->ok || run.result != culprit->result || run.kind == OP_SNAPSHOT);
}

/* The history must still fail without the read-only operations that the conflict leaves out. */
static void check_conflict(const struct model *model, const struct history *history,
                           const json_t *report)
{
    const json_t *conflict = json_object_get(report, "conflict");
    assert_true(lists(conflict, json_integer_value(json_object_get(report, "culprit"))));
    struct op ops[BRUTE_FORCE_MAX_OPS];
    struct history weaker = *history;
    weaker.ops = ops;
    weaker.count = 0;
    for (size_t i = 0; i < history->count; i++)
        if (lists(conflict, (json_int_t)i) || !op_only_reads(&history->ops[i]))
            ops[weaker.count++] = history->ops[i];
    if (!model->spurious_empty && !model->spurious_full)
        assert_false(brute_force_accepts(model, &weaker));
}

/* The judge settles most small histories before they reach the general search. */
static enum verdict search_alone(const struct model *model, const struct history *history)
{
    struct budget budget = {0};
    struct buffer ids = {0};
    struct search *search = search_new(&budget);
    struct search_task task = {.model = model};
    assert_true(select_judged(model, history, &budget, &ids, &task.selection));
    enum verdict verdict = search_for_order(search, &task);
    search_free(search);
    buffer_release(&ids, &budget);
    assert_int_equal(budget.memory_used, 0);
    return verdict;
}

static bool judge_one(enum model_kind kind, uint64_t *seed, bool explained)
{
    struct workload workload = random_workload(kind, MOST_OPS, seed);
    struct history history = simulate(&workload, seed);
    for (uint64_t damages = random_below(seed, 8); damages > 0; damages--)
        damage(&workload, &history, seed);
    struct judge *judge = judge_new(&workload.model, NULL);
    bool valid = brute_force_accepts(&workload.model, &history);
    enum verdict expected = valid ? VERDICT_OK : VERDICT_FINDING;
    if (judge_history(judge, &history) != expected ||
        (!model_uses_texts(&workload.model) &&
         search_alone(&workload.model, &history) != expected)) {
        print_history(&workload.model, &history);
        fail_msg("brute force finds this history %s", valid ? "valid" : "broken");
    }
    if (!valid && explained) {
        json_t *report = json_object();
        judge_explain(judge, &history, report);
        check_order(&workload.model, &history, report);
        check_conflict(&workload.model, &history, report);
        json_decref(report);
    }
    judge_free(judge);
    simulated_free(&history);
    return valid;
}

static void agrees_with_brute_force(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (enum model_kind kind = MODEL_SET; kind <= MODEL_MUTEX; kind++) {
        unsigned valid = 0;
        for (unsigned i = 0; i < HISTORIES_A_MODEL; i++)
            valid += judge_one(kind, &seed, i % EXPLAINED_EVERY == 0);
        assert_in_range(valid, HISTORIES_A_MODEL / 10, HISTORIES_A_MODEL - HISTORIES_A_MODEL / 10);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_brute_force)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
