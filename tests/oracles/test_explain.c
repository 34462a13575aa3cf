/* What the judge tells users, and how it fares on long histories. */
#include "oracles/judge.h"
#include "tests/oracles/simulate.h"
#include "tests/support/support.h"

#define OP(call, end, what, ...) {.call_time = call, .return_time = end, .kind = what, __VA_ARGS__}
#define HISTORY(...)                                                                               \
    (struct history)                                                                               \
    {                                                                                              \
        .ops = (struct op[]){__VA_ARGS__},                                                         \
        .count = sizeof((struct op[]){__VA_ARGS__}) / sizeof(struct op)                            \
    }

enum { LONG_HISTORY = 20000 };

static json_t *explain(struct model model, struct history history)
{
    struct judge *judge = judge_new(&model, &(struct judge_limits){.threads = 2});
    json_t *report = json_object();
    assert_int_equal(judge_and_explain(judge, &history, report), VERDICT_FINDING);
    json_object_set_new(report, "signature",
                        json_integer((json_int_t)judge_signature(judge, &history)));
    judge_free(judge);
    return report;
}

static const char *dumped(const json_t *report, const char *key)
{
    const char *text = json_dumps(json_object_get(report, key), JSON_COMPACT);
    return text ? text : "";
}

static json_t *double_remove(int64_t key)
{
    return explain((struct model){.kind = MODEL_SET},
                   HISTORY(OP(1, 2, OP_INSERT, .key = 9, .ok = true),
                           OP(3, 4, OP_INSERT, .key = key, .ok = true),
                           OP(5, 8, OP_REMOVE, .key = key, .ok = true),
                           OP(6, 7, OP_REMOVE, .key = key, .ok = true),
                           OP(9, 10, OP_CONTAINS, .key = 9, .ok = true)));
}

static void a_race_is_cut_down_to_its_operations(void **state)
{
    (void)state;
    const json_t *report = double_remove(3);
    assert_contains(text_at(report, "message"), "remove(3) returned true");
    assert_int_equal(number_at(report, "culprit"), 2);
    assert_string_equal(dumped(report, "conflict"), "[2,3]");
    assert_string_equal(dumped(report, "order"), "[0,1,3]");
    assert_string_equal(text_at(report, "state"), "{9}");
    assert_string_equal(text_at(report, "expected"), "false");
    assert_lacks(dumped(report, "notes"), "no race");
    assert_int_equal(number_at(report, "signature"), number_at(double_remove(4), "signature"));
}

static void a_failure_with_no_overlap_is_called_sequential(void **state)
{
    (void)state;
    const json_t *report =
        explain((struct model){.kind = MODEL_STACK},
                HISTORY(OP(1, 2, OP_ADD, .key = 1, .ok = true), OP(3, 4, OP_TAKE, .ok = false)));
    assert_contains(dumped(report, "notes"), "no race");
    assert_int_not_equal(number_at(report, "signature"), number_at(double_remove(3), "signature"));
}

static void traversals_are_judged_by_their_own_guarantees(void **state)
{
    (void)state;
    const json_t *report =
        explain((struct model){.kind = MODEL_MAP},
                HISTORY(OP(1, 2, OP_INSERT, .key = 5, .ok = true), OP(3, 4, OP_NEXT, .key = 1)));
    assert_contains(text_at(report, "message"), "skipped key 5");
    assert_string_equal(dumped(report, "conflict"), "[0,1]");
}

static const struct workload rounds[] = {
    {.model = {.kind = MODEL_SET}, .keys = 50},
    {.model = {.kind = MODEL_MAP}, .keys = 1000, .queries = true},
    {.model = {.kind = MODEL_MAP}, .keys = 16, .queries = true},
    {.model = {.kind = MODEL_QUEUE}, .queries = true},
    {.model = {.kind = MODEL_QUEUE, .capacity = 64}},
    {.model = {.kind = MODEL_STACK}, .queries = true},
    {.model = {.kind = MODEL_STACK, .capacity = 16}},
    {.model = {.kind = MODEL_PQUEUE}, .queries = true},
    {.model = {.kind = MODEL_PQUEUE, .capacity = 500}, .keys = 20, .queries = true},
    {.model = {.kind = MODEL_DEQUE}, .one_owner = true},
    {.model = {.kind = MODEL_REGISTER}, .keys = 4},
};

/* Gives some operation past the middle a result that never was in the structure. */
static void plant_fault(struct history *history)
{
    size_t id = history->count / 2;
    while (!history->ops[id].ok || !op_is(&history->ops[id], OP_BIT(OP_TAKE) | OP_BIT(OP_CONTAINS) |
                                                                 OP_BIT(OP_FIRST) | OP_BIT(OP_GET)))
        id++;
    struct op *op = &history->ops[id];
    *(op->kind == OP_CONTAINS ? &op->key : &op->result) = op->kind == OP_GET ? 9 : -1;
}

static void long_rounds_pass_and_their_faults_are_found(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof rounds / sizeof *rounds; i++) {
        struct workload workload = rounds[i];
        workload.ops = LONG_HISTORY, workload.threads = 6, workload.cores = 2;
        struct history history = simulate(&workload, &seed);
        struct judge *judge =
            judge_new(&workload.model, &(struct judge_limits){.steps = 100 * LONG_HISTORY});
        assert_int_equal(judge_history(judge, &history), VERDICT_OK);
        judge_free(judge);

        plant_fault(&history);
        json_t *report = explain(workload.model, history);
        assert_in_range(json_array_size(json_object_get(report, "conflict")), 1, 12);
        assert_non_null(json_object_get(report, "expected"));
        json_decref(report);
        simulated_free(&history);
    }
}

/* Only the sizes are wrong here, which the checks by value cannot see. */
static void only_an_overlapped_refusal_is_told_of_spurious_failure(void **state)
{
    (void)state;
    struct model queue = {.kind = MODEL_QUEUE};
    struct history history =
        HISTORY(OP(1, 2, OP_ADD, .key = 1, .ok = true), OP(3, 4, OP_TAKE, .ok = false),
                OP(0, 5, OP_ADD, .key = 2, .ok = true));
    assert_contains(dumped(explain(queue, history), "notes"), ".may_fail_spuriously");
    history.count--;
    assert_lacks(dumped(explain(queue, history), "notes"), "spuriously");
}

static void a_wrong_capacity_is_found(void **state)
{
    (void)state;
    for (enum model_kind kind = MODEL_QUEUE; kind <= MODEL_PQUEUE; kind++) {
        uint64_t seed = 1;
        struct workload workload = {
            .model = {.kind = kind, .capacity = 8}, .ops = 3000, .threads = 3};
        struct history history = simulate(&workload, &seed);
        const json_t *report = explain((struct model){.kind = kind, .capacity = 6}, history);
        assert_non_null(json_object_get(report, "expected"));
        report = explain((struct model){.kind = kind, .capacity = 11}, history);
        assert_contains(text_at(report, "message"), "returned full");
        assert_contains(dumped(report, "notes"), "the capacity is 11");
        report = explain((struct model){.kind = kind}, history);
        assert_contains(dumped(report, "notes"), "never full");
        simulated_free(&history);
    }
}

static void a_step_limit_gives_unknown(void **state)
{
    (void)state;
    uint64_t seed = 1;
    struct workload workload = {.model.kind = MODEL_MAP, .ops = 1000, .threads = 4, .keys = 2};
    struct history history = simulate(&workload, &seed);
    struct judge *judge = judge_new(&workload.model, &(struct judge_limits){.steps = 100});
    assert_int_equal(judge_history(judge, &history), VERDICT_UNKNOWN);
    assert_contains(judge_why_unknown(judge), "step limit");
    judge_free(judge);
    simulated_free(&history);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_race_is_cut_down_to_its_operations),
        cmocka_unit_test(a_failure_with_no_overlap_is_called_sequential),
        cmocka_unit_test(traversals_are_judged_by_their_own_guarantees),
        cmocka_unit_test(long_rounds_pass_and_their_faults_are_found),
        cmocka_unit_test(only_an_overlapped_refusal_is_told_of_spurious_failure),
        cmocka_unit_test(a_wrong_capacity_is_found),
        cmocka_unit_test(a_step_limit_gives_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
