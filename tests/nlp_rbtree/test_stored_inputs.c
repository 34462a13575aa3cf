/* What the tree's stored inputs show, read from the steps in their reports. */
#include "tests/support/support.h"

#include <string.h>

#define CORPUS "corpus/nlp_rbtree/"

static json_t *report_of(const char *target, const char *input, int status)
{
    const char *folder = temp_folder(), *path = path_join(folder, "report.json");
    struct run built = LINFUZZ("build", target, "--variant", "none", "--out", folder, "--json");
    assert_status(built, 0);
    const char *worker = text_at(json_object_get(built.json, "files"), "none");
    assert_status(RUN(worker, "linfuzz:run", input, "--report", path), status);
    json_t *report = json_load_file(path, 0, NULL);
    assert_non_null(report);
    assert_int_equal(json_integer_value(json_object_get(report, "steps_omitted")), 0);
    return report;
}

static bool is_won_cas_in(const json_t *report, const json_t *step, const char *function)
{
    const json_t *sites = json_object_get(report, "sites");
    const json_t *site = json_array_get(sites, (size_t)number_at(step, "site"));
    return equal(text_at(step, "action"), "cas") && strstr(text_at(step, "detail"), " -> ") &&
           equal(text_at(site, "function"), function);
}

struct locked_phases {
    unsigned most_at_once;
    /* The first and the last edge that a copy was swapped into while two were locked. */
    const char *first_edge, *last_edge;
};

/* An operation is LOCKED from the CAS that wins in nlp_lock to the one in nlp_finalize. */
static struct locked_phases locked_phases_of(const char *input)
{
    json_t *report = report_of("nlp_rbtree", input, 0);
    const json_t *steps = json_object_get(report, "steps");
    struct locked_phases phases = {.first_edge = "", .last_edge = ""};
    unsigned locked = 0;
    for (size_t i = 0; i < json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);
        locked += is_won_cas_in(report, step, "nlp_lock");
        locked -= is_won_cas_in(report, step, "nlp_finalize");
        if (locked > phases.most_at_once)
            phases.most_at_once = locked;
        if (locked > 1 && is_won_cas_in(report, step, "swap_in")) {
            phases.last_edge = text_at(step, "object");
            if (!*phases.first_edge)
                phases.first_edge = phases.last_edge;
        }
    }
    assert_int_equal(locked, 0);
    return phases;
}

/* Under the root 4, one thread inserts 3 and the other 7. Neither needs a rebalance. */
static void test_two_inserts_are_locked_at_once(void **state)
{
    (void)state;
    struct locked_phases phases = locked_phases_of(CORPUS "witnesses/two-locked");
    assert_int_equal(phases.most_at_once, 2);
    assert_string_not_equal(phases.first_edge, phases.last_edge);
}

static void test_the_same_inserts_in_turn_are_not(void **state)
{
    (void)state;
    assert_int_equal(locked_phases_of(CORPUS "witnesses/two-locked-in-turn").most_at_once, 1);
}

/* A long climb in a tall tree would pass the bound too, and prove nothing about wait-freedom. */
static void test_other_threads_push_an_insert_past_its_bound(void **state)
{
    (void)state;
    json_t *report = report_of("nlp_rbtree:not-wait-free", CORPUS "defects/not-wait-free", 1);
    assert_string_equal(text_at(report, "kind"), "progress");
    assert_contains(text_at(report, "message"), "wait-free");
    const json_t *steps = json_object_get(report, "steps");
    unsigned attempts = 0;
    for (size_t i = 0; i < json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);
        attempts += number_at(step, "operation") == number_at(report, "culprit") &&
                    strstr(text_at(step, "action"), "read_lock");
    }
    assert_true(attempts >= 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_two_inserts_are_locked_at_once),
        cmocka_unit_test(test_the_same_inserts_in_turn_are_not),
        cmocka_unit_test(test_other_threads_push_an_insert_past_its_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
