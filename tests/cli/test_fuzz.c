#include "tests/cli/fixture.h"

#include <math.h>
#include <signal.h>
#include <unistd.h>

#define BOTH_BUILDS "--json", "--seed", "1", "--executions", "8000"

static struct run fuzz_unruly(const char *statement)
{
    return LINFUZZ("fuzz", UNRULY, format("-DON_OVERLAP=%s", statement), QUICKLY, "--out",
                   temp_folder());
}

TEST(a_finding_ends_with_commands_to_paste)
{
    const char *out = path_join(temp_folder(), "it's out");
    struct run run = LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--out", out);
    const char *finding = expect_finding(run, "linearizability");
    assert_non_null(after_prefix(finding, path_join(out, "linearizability-")));
    assert_true(number_at(run.json, "executions") > 0);
    assert_true(json_is_real(json_object_get(run.json, "seconds")));
    assert_contains(run.errors, format("replay %s\n", shell_quote(finding)));
    for (const char *const *name = LIST("finding.json", "input", "report.json", "report.txt",
                                        "report.html", "sources/stack.c", "sources/stack.h");
         *name; name++)
        assert_true(is_file(path_join(finding, *name)));
    assert_int_equal(list_folder(out).count, 2); /* With the corpus. */
}

TEST(a_seed_and_a_bound_repeat_a_run)
{
    struct run runs[2];
    for (size_t i = 0; i < 2; i++) {
        runs[i] = LINFUZZ("fuzz", FIXED_STACK, BOTH_BUILDS, "--out", temp_folder());
        assert_status(runs[i], STATUS_OK);
        assert_int_equal(number_at(runs[i].json, "executions"), 8000);
        assert_int_equal(number_at(runs[i].json, "tsan_executions"), 1000);
    }
    struct words first = digests_in(text_at(runs[0].json, "corpus"));
    struct words second = digests_in(text_at(runs[1].json, "corpus"));
    assert_true(first.count > 0);
    assert_string_equal(words_join(&first, " "), words_join(&second, " "));
}

TEST(jobs_share_the_executions)
{
    struct run run = LINFUZZ("fuzz", FIXED_STACK, QUICKLY, "--jobs", "3", "--out", temp_folder());
    assert_status(run, STATUS_OK);
    assert_int_equal(number_at(run.json, "executions"), 20000);
}

TEST(a_race_that_only_tsan_sees_is_found_in_its_turn)
{
    const char *out = temp_folder();
    assert_status(LINFUZZ("fuzz", RACY_COUNTER, QUICKLY, "--out", out), STATUS_OK);
    const char *finding = expect_finding(
        LINFUZZ("fuzz", RACY_COUNTER, "--time", "120", "--json", "--out", out), "data-race");
    expect_finding(LINFUZZ("replay", finding, "--json"), "data-race");
}

TEST(one_cause_keeps_one_folder)
{
    const char *out = temp_folder();
    const char *finding = expect_finding(
        LINFUZZ("fuzz", UNRULY, "-DON_OVERLAP=assert(false)", QUICKLY, "--out", out), "assertion");
    struct run again =
        LINFUZZ("fuzz", UNRULY, "-DON_OVERLAP=assert(false)", QUICKLY, "--seed", "2", "--out", out);
    assert_string_equal(expect_finding(again, "assertion"), finding);
    assert_int_equal(list_folder(out).count, 2);
}

TEST(keep_going_reports_each_cause_once)
{
    struct run run = LINFUZZ("fuzz", UNRULY, "-DON_OVERLAP=assert(false)",
                             "-DON_LAST=free(shared), free(shared)", QUICKLY, "--keep-going",
                             "--out", temp_folder());
    assert_status(run, STATUS_FINDING);
    assert_int_equal(json_array_size(json_object_get(run.json, "findings")), 2);
    assert_int_equal(number_at(run.json, "executions"), 20000);
}

TEST(a_target_that_ends_the_process_is_a_finding)
{
    for (const char *const *statement = LIST("*(volatile int *)8 = 1", "_exit(0)"); *statement;
         statement++) {
        const char *finding = expect_finding(fuzz_unruly(*statement), "crash");
        expect_finding(LINFUZZ("replay", finding, "--json"), "crash");
    }
}

TEST(a_worker_that_dies_without_a_word_is_salvaged)
{
    const char *object = prebuilt("#include <signal.h>\nvoid end(void) { raise(SIGKILL); }");
    struct run run = LINFUZZ("fuzz", UNRULY, object, "-DON_OVERLAP=void end(void); end()", QUICKLY,
                             "--out", temp_folder());
    assert_contains(run.errors, "signal 9");
    expect_finding(LINFUZZ("replay", expect_finding(run, "crash"), "--json"), "crash");
}

TEST(a_target_that_never_returns_is_a_finding)
{
    expect_finding(fuzz_unruly("for (;;) continue"), "livelock");
}

TEST(a_worker_that_cannot_start_is_no_finding)
{
    const char *object =
        prebuilt("#include <unistd.h>\n"
                 "__attribute__((constructor)) static void end(void) { _exit(66); }");
    assert_refused(LINFUZZ("fuzz", FIXED_STACK, object, "--out", temp_folder()), "exit status 66");
    assert_refused(LINFUZZ("replay", FIXED_STACK, object, "--input", "/dev/null"),
                   "exit status 66");
}

TEST(a_call_that_is_not_modelled_is_undecided)
{
    struct run run = fuzz_unruly("pause()");
    assert_status(run, STATUS_UNKNOWN);
    assert_string_equal(text_at(run.json, "verdict"), "unknown");
    assert_contains(text_at(run.json, "message"), "pause");
}

TEST(a_talkative_target_leaves_the_json_alone)
{
    expect_finding(fuzz_unruly("puts(\"{\"), fflush(stdout), assert(false)"), "assertion");
}

TEST(an_unwritable_folder_is_named)
{
    const char *file = temp_file("file", "");
    assert_refused(LINFUZZ("fuzz", FAULTY_STACK, "--out", path_join(file, "out")), file);
    assert_refused(LINFUZZ("fuzz", FAULTY_STACK, "--corpus", file), file);
}

static void wait_for_an_input(const char *corpus)
{
    for (unsigned polls = 0; !folder_has_entry(corpus, ""); polls++) {
        assert_true(polls < 12000);
        usleep(10000);
    }
}

TEST(ctrl_c_ends_cleanly_and_keeps_the_corpus)
{
    const char *corpus = temp_folder(), *out = temp_folder();
    pid_t pid = start_linfuzz(LIST("fuzz", FIXED_STACK, "--corpus", corpus, "--out", out));
    wait_for_an_input(corpus);
    kill(pid, SIGINT);
    assert_int_equal(process_wait(pid, INFINITY), STATUS_OK);
    assert_true(list_folder(corpus).count > 0);
    assert_int_equal(list_folder(out).count, 0);
}

TEST(afl_finds_the_same)
{
    struct run run = LINFUZZ("fuzz", FAULTY_STACK, "--engine", "afl", "--seed", "1", "--sanitizer",
                             "none", "--executions", "200000", "--json", "--out", temp_folder());
    expect_finding(LINFUZZ("replay", expect_finding(run, "linearizability"), "--json"),
                   "linearizability");
}

TEST(afl_is_stable_and_feeds_the_corpus)
{
    const char *corpus = temp_folder();
    struct run run = LINFUZZ("fuzz", FIXED_STACK, "--engine", "afl", "--seed", "1", "--executions",
                             "8000", "--corpus", corpus, "--json", "--out", temp_folder());
    assert_status(run, STATUS_OK);
    assert_contains(run.errors, "stability: 100.00%");
    assert_true(list_folder(corpus).count > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finding_ends_with_commands_to_paste),
        cmocka_unit_test(a_seed_and_a_bound_repeat_a_run),
        cmocka_unit_test(jobs_share_the_executions),
        cmocka_unit_test(a_race_that_only_tsan_sees_is_found_in_its_turn),
        cmocka_unit_test(one_cause_keeps_one_folder),
        cmocka_unit_test(keep_going_reports_each_cause_once),
        cmocka_unit_test(a_target_that_ends_the_process_is_a_finding),
        cmocka_unit_test(a_worker_that_dies_without_a_word_is_salvaged),
        cmocka_unit_test(a_target_that_never_returns_is_a_finding),
        cmocka_unit_test(a_worker_that_cannot_start_is_no_finding),
        cmocka_unit_test(a_call_that_is_not_modelled_is_undecided),
        cmocka_unit_test(a_talkative_target_leaves_the_json_alone),
        cmocka_unit_test(an_unwritable_folder_is_named),
        cmocka_unit_test(ctrl_c_ends_cleanly_and_keeps_the_corpus),
        cmocka_unit_test(afl_finds_the_same),
        cmocka_unit_test(afl_is_stable_and_feeds_the_corpus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
