/* The special algorithms against the plain search. bench/check/agreement.c runs far more. */
#include "tests/oracles/agreement.h"
#include "tests/support/support.h"

enum { HISTORIES = 20000 };

static void agrees(enum model_kind kind, bool bounded)
{
    struct agreement found = compare_with_search(kind, bounded, HISTORIES);
    assert_int_equal(found.disagreements, 0);
    assert_in_range(found.broken, HISTORIES / 4, HISTORIES - HISTORIES / 4);
    assert_true(found.with_unanswered > HISTORIES / 10 && found.with_empty > HISTORIES / 10);
    assert_true(found.fell_back < HISTORIES / 50);
}

static void splitting_by_key_agrees(void **state)
{
    (void)state;
    agrees(MODEL_SET, false);
    agrees(MODEL_MAP, false);
}

static void distinct_values_agree(void **state)
{
    (void)state;
    for (enum model_kind kind = MODEL_QUEUE; kind <= MODEL_PQUEUE; kind++)
        agrees(kind, false);
}

static void bounded_containers_agree(void **state)
{
    (void)state;
    for (enum model_kind kind = MODEL_QUEUE; kind <= MODEL_DEQUE; kind++)
        agrees(kind, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splitting_by_key_agrees),
        cmocka_unit_test(distinct_values_agree),
        cmocka_unit_test(bounded_containers_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
