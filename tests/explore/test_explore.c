/* `linfuzz explore` as a user meets it. */
#include "tests/support/support.h"

#define STALE_SET "tests/explore/stale_set.c"
#define EXPLORE(...) LINFUZZ("explore", __VA_ARGS__, "--json", "--out", temp_folder())
#define FAST "--sanitizer", "none"

static struct run explore_case(const char *name, const char *const *options)
{
    struct words argv = {0};
    WORDS_ADD(&argv, linfuzz_path(), "explore", "tests/explore/cases.c", format("-DRUN=%s", name),
              "--json", "--no-shrink", "--out", temp_folder());
    words_add_all(&argv, options);
    return run_process((struct process){.argv = argv.items});
}

#define CASE(name, ...) explore_case(name, LIST(__VA_ARGS__))

static const json_t *covered(struct run run) { return json_object_get(run.json, "covered"); }

static void assert_finding(struct run run, const char *kind)
{
    assert_status(run, 1);
    assert_string_equal(text_at(run.json, "kind"), kind);
}

static void writes_a_finding_that_replays_and_can_be_explored(void **state)
{
    (void)state;
    struct run run = EXPLORE(STALE_SET, FAST);
    assert_finding(run, "linearizability");
    const char *finding = text_at(run.json, "finding");
    assert_finding(LINFUZZ("replay", finding, "--exact", "--json"), "linearizability");
    assert_finding(EXPLORE(finding, FAST), "linearizability");

    struct run fixed = EXPLORE(finding, STALE_SET, "-DFIXED", FAST, "--preemptions", "none");
    assert_status(fixed, 0);
    assert_int_equal(number_at(fixed.json, "scenarios"), 1);
    assert_true(json_is_null(json_object_get(covered(fixed), "preemptions")));
    assert_contains(fixed.errors, "any number of preemptions");
    assert_refused(EXPLORE(finding, "--keys", "3"), "do not apply");
}

/* Two threads of one operation each, from three kinds: 6 pairs on one key. Two keys add the 9 pairs
 * that use both. A prefix inserts the one key, or one of the two under any of the 21 pairs but the
 * 6 that would leave the first key unused. */
static void counts_scenarios_up_to_symmetry(void **state)
{
    (void)state;
    static const struct {
        const char *keys, *prefix;
        int scenarios;
    } rows[] = {{"1", "0", 6}, {"2", "0", 15}, {"1", "1", 12}, {"2", "1", 15 + 2 * 21 - 6}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        struct run run = EXPLORE(STALE_SET, "-DFIXED", FAST, "--operations", "2", "--keys",
                                 rows[i].keys, "--prefix", rows[i].prefix);
        assert_status(run, 0);
        assert_int_equal(number_at(run.json, "scenarios"), rows[i].scenarios);
        assert_int_equal(number_at(json_object_get(covered(run), "scenarios"), "threads"), 2);
    }
}

static void says_how_far_it_got_when_cut_short(void **state)
{
    (void)state;
    struct run run = EXPLORE(STALE_SET, "-DFIXED", FAST, "--executions", "200");
    assert_status(run, 3);
    assert_string_equal(text_at(run.json, "verdict"), "unknown");
    assert_int_equal(number_at(json_object_get(covered(run), "scenarios"), "size"), 2);
    assert_contains(run.errors, "2 operations among them");

    run = EXPLORE(STALE_SET, "-DFIXED", FAST, "--operations", "16", "--time", "0.1");
    assert_status(run, 3);
    assert_contains(run.errors, "The time ran out.");

    run = EXPLORE(STALE_SET, "-DFIXED", FAST, "--executions", "1");
    assert_true(json_is_null(covered(run)));
}

static void keeps_exactly_to_the_bound_on_preemptions(void **state)
{
    (void)state;
    struct run run = CASE("take_turns", FAST, "--preemptions", "2");
    assert_status(run, 0);
    assert_int_equal(number_at(covered(run), "preemptions"), 2);
    assert_finding(CASE("take_turns", FAST, "--preemptions", "3"), "assertion");
    assert_finding(CASE("take_turns", FAST, "--preemptions", "none"), "assertion");

    struct run plain = CASE("take_turns", FAST, "--preemptions", "2", "--no-reduction");
    assert_status(plain, 0);
    assert_true(number_at(plain.json, "executions") > number_at(run.json, "executions"));
}

static void keeps_exactly_to_the_bound_on_rare_events(void **state)
{
    (void)state;
    assert_status(CASE("fail_and_reuse", FAST, "--rare-events", "1"), 0);
    assert_finding(CASE("fail_and_reuse", FAST, "--rare-events", "2"), "assertion");
}

static void finds_a_data_race_unless_told_to_be_fast(void **state)
{
    (void)state;
    assert_finding(CASE("race", "--preemptions", "0"), "data-race");
    struct run fast = CASE("race", FAST);
    assert_status(fast, 0);
    assert_contains(fast.errors, "data races");
    assert_finding(CASE("race", FAST, "--plain"), "assertion");
}

static void finishes_on_spin_loops_and_says_that_it_cut_them(void **state)
{
    (void)state;
    struct run run = CASE("spin_and_poll", FAST, "--preemptions", "none");
    assert_status(run, 0);
    assert_true(json_is_true(json_object_get(covered(run), "loops_cut")));
    assert_finding(CASE("spin_for_ever", FAST), "deadlock");
}

static void is_undecided_on_an_execution_that_is_too_long(void **state)
{
    (void)state;
    struct run run = CASE("count_far", FAST);
    assert_status(run, 3);
    assert_contains(run.errors, "more than 16384 steps");
}

static void is_undecided_on_a_target_that_does_not_repeat(void **state)
{
    (void)state;
    struct run run = CASE("drift", FAST);
    assert_status(run, 3);
    assert_contains(run.errors, "different steps under the same schedule");
    assert_true(json_is_null(covered(run)));
}

static void refuses_bad_bounds(void **state)
{
    (void)state;
    assert_refused(EXPLORE(STALE_SET, "--preemptions", "-1"), "--preemptions");
    assert_refused(EXPLORE(STALE_SET, "--operations", "99"), "--operations");
    assert_refused(EXPLORE(STALE_SET, "--threads", "4", "--operations", "3"), "below --threads");
    assert_refused(EXPLORE(STALE_SET, "--input", "no-such-input"), "no-such-input");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(writes_a_finding_that_replays_and_can_be_explored),
        cmocka_unit_test(counts_scenarios_up_to_symmetry),
        cmocka_unit_test(says_how_far_it_got_when_cut_short),
        cmocka_unit_test(keeps_exactly_to_the_bound_on_preemptions),
        cmocka_unit_test(keeps_exactly_to_the_bound_on_rare_events),
        cmocka_unit_test(finds_a_data_race_unless_told_to_be_fast),
        cmocka_unit_test(finishes_on_spin_loops_and_says_that_it_cut_them),
        cmocka_unit_test(is_undecided_on_an_execution_that_is_too_long),
        cmocka_unit_test(is_undecided_on_a_target_that_does_not_repeat),
        cmocka_unit_test(refuses_bad_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
