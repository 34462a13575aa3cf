/* `linfuzz check` as users call it. */
#include "tests/support/support.h"

#define PUBLIC_HISTORIES "../shared/histories"

static const char valid[] = "# queue\nenq 1 1 2\nenq 2 3 4\ndeq 1 5 6\n";
static const char broken[] = "# queue\nenq 1 1 2\nenq 2 3 4\nenq 3 5 6\ndeq 2 7 8\n";

static void public_histories_get_their_verdicts(void **state)
{
    (void)state;
    skip_unless(is_folder(PUBLIC_HISTORIES), "there is no " PUBLIC_HISTORIES);
    struct words cells = words_split(read_file(PUBLIC_HISTORIES "/expected.tsv", NULL), "\t\n");
    assert_true(cells.count > 3);
    for (const char **row = cells.items + 3; *row; row += 3) {
        struct run run =
            LINFUZZ("check", "--json", "--model", row[1], path_join(PUBLIC_HISTORIES, row[0]));
        if (!equal(text_at(run.json, "verdict"), row[2]))
            fail_msg("%s should be %s: %s", row[0], row[2], run.output);
    }
}

static void a_finding_is_explained(void **state)
{
    (void)state;
    assert_status(LINFUZZ("check", temp_file("valid", valid)), 0);
    struct run run = LINFUZZ("check", "--json", temp_file("broken", broken));
    assert_status(run, 1);
    assert_string_equal(text_at(run.json, "kind"), "linearizability");
    assert_contains(text_at(run.json, "message"), "dequeue() returned 2");
    const json_t *conflict = json_object_get(run.json, "conflict");
    assert_int_equal(json_array_size(conflict), 3);
    assert_int_equal(number_at(json_array_get(conflict, 2), "line"), 5);
}

static void the_worst_of_several_files_sets_the_status(void **state)
{
    (void)state;
    const char *good = temp_file("valid", valid), *bad = temp_file("broken", broken);
    struct run run = LINFUZZ("check", "--json", good, bad, good);
    assert_status(run, 1);
    const json_t *files = json_object_get(run.json, "files");
    assert_string_equal(text_at(json_array_get(files, 1), "verdict"), "finding");
    assert_string_equal(text_at(json_array_get(files, 2), "verdict"), "ok");

    run = LINFUZZ("check", temp_file("cut", "# queue\nenq 1 1 2\nenq 2"), bad, good);
    assert_refused(run, "cut:3: a line needs");
    assert_contains(run.output, "valid: ok");
}

static void a_finding_from_standard_input_is_saved_whole(void **state)
{
    (void)state;
    struct run run = run_process((struct process){
        .argv = LIST(linfuzz_path(), "check", "--json", "--out", temp_folder(), "-"),
        .input = temp_file("broken", broken)});
    assert_status(run, 1);
    const char *folder = text_at(run.json, "finding");
    assert_string_equal(read_file(path_join(folder, "history"), NULL), broken);
    assert_true(is_file(path_join(folder, "report.html")));
}

static void options_change_the_model(void **state)
{
    (void)state;
    assert_status(LINFUZZ("check", "--capacity", "1", temp_file("valid", valid)), 1);
    const char *missed = temp_file("missed", "# queue\nenq 1 1 2\nenq 2 3 6\ndeq -1 4 5\n");
    assert_status(LINFUZZ("check", missed), 1);
    assert_status(LINFUZZ("check", "--may-fail-spuriously", missed), 0);
}

/* 120 operations that all overlap, and then a read of a value that a cas must have replaced. */
static const char *hard_history(void)
{
    struct words lines = {0};
    for (unsigned i = 1; i <= 60; i++)
        words_add(&lines, format("{\"call\":1,\"return\":2,\"op\":\"cas\",\"args\":[%u,%u]}\n"
                                 "{\"call\":1,\"return\":2,\"op\":\"write\",\"args\":[%u]}",
                                 i, i % 7 + 1, i));
    words_add(&lines, "{\"call\":3,\"return\":4,\"op\":\"read\",\"result\":60}");
    return temp_file("hard", words_join(&lines, "\n"));
}

static void a_limit_gives_unknown(void **state)
{
    (void)state;
    struct run run =
        LINFUZZ("check", "--json", "--model=register", "--timeout=0.05", hard_history());
    assert_status(run, 3);
    assert_contains(text_at(run.json, "message"), "time limit");
    run = LINFUZZ("check", "--json", "--model=register", "--memory=1", hard_history());
    assert_status(run, 3);
    assert_contains(text_at(run.json, "message"), "memory limit");
}

static void wrong_calls_are_refused(void **state)
{
    (void)state;
    const char *empty = temp_file("empty", "");
    assert_refused(LINFUZZ("check", "--model", "queu", empty), "Did you mean");
    assert_refused(LINFUZZ("check", empty), "--model");
    assert_refused(LINFUZZ("check", "--model", "set", "no-such-file"), "no-such-file");
    assert_refused(LINFUZZ("check", "--model", "set", temp_folder()), "directory");
    assert_refused(LINFUZZ("check", "--model", "set", "--capacity", "3", empty), "capacity");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(public_histories_get_their_verdicts),
        cmocka_unit_test(a_finding_is_explained),
        cmocka_unit_test(the_worst_of_several_files_sets_the_status),
        cmocka_unit_test(a_finding_from_standard_input_is_saved_whole),
        cmocka_unit_test(options_change_the_model),
        cmocka_unit_test(a_limit_gives_unknown),
        cmocka_unit_test(wrong_calls_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
