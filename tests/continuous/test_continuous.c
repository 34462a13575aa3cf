#include "cli/summary.h"
#include "tests/support/support.h"

static const char *new_project(const char *targets)
{
    const char *folder = temp_folder();
    copy_file("tests/continuous/two_bugs.c", path_join(folder, "two bugs.c"));
    write_text(path_join(folder, "linfuzz.targets"), targets);
    return folder;
}

#define CONTINUOUS(project, ...)                                                                   \
    run_process((struct process){.argv = LIST(linfuzz_path(), "continuous", "--json", "--seed",    \
                                              "1", "--executions", "3000", __VA_ARGS__),           \
                                 .folder = (project)})

static const json_t *target_in(struct run run, size_t index)
{
    return json_array_get(json_object_get(run.json, "targets"), index);
}

static const json_t *finding_of_kind(struct run run, const char *kind)
{
    const json_t *findings = json_object_get(target_in(run, 0), "findings");
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (equal(text_at(json_array_get(findings, i), "kind"), kind))
            return json_array_get(findings, i);
    return NULL;
}

static const char *status_of(struct run run, const char *kind)
{
    return text_at(finding_of_kind(run, kind), "status");
}

static void findings_are_followed_from_run_to_run(void **state)
{
    (void)state;
    const char *project = new_project("counter 'two bugs.c' -DLOSES_UPDATES\n");
    struct run run = CONTINUOUS(project, "--out", "1");
    assert_status(run, 1);
    assert_string_equal(status_of(run, "assertion"), "new");
    assert_status(LINFUZZ("replay", path_join(project, text_at(run.json, "finding"))), 1);
    assert_contains(read_file(path_join(project, "1/junit.xml"), NULL), "<failure message=");
    assert_contains(read_file(path_join(project, "1/summary.md"), NULL),
                    "| `counter` | 1 finding |");

    const char *name = text_at(finding_of_kind(run, "assertion"), "name");
    run = CONTINUOUS(project, "--out", "2", "--accept", name);
    assert_status(run, 0);
    assert_string_equal(status_of(run, "assertion"), "accepted");

    write_text(path_join(project, "linfuzz.targets"),
               "counter 'two bugs.c' -DLOSES_UPDATES -DFREES_TWICE\n");
    run = CONTINUOUS(project, "--out", "3");
    assert_status(run, 1);
    assert_string_equal(status_of(run, "assertion"), "known");
    assert_string_equal(status_of(run, "double-free"), "new");

    /* The next job has its checkout elsewhere. */
    const char *elsewhere = new_project("counter 'two bugs.c'\n");
    run = CONTINUOUS(elsewhere, "--corpus", path_join(project, "linfuzz-corpus"));
    assert_status(run, 0);
    assert_string_equal(status_of(run, "assertion"), "fixed");
    assert_string_equal(status_of(run, "double-free"), "fixed");
    assert_true(number_at(target_in(run, 0), "corpus") > 0);
}

static void a_target_that_does_not_build_stops_no_other(void **state)
{
    (void)state;
    const char *project = new_project("broken broken.c\nefrb_bst\n");
    write_text(path_join(project, "broken.c"), "int a = <b>;\n");
    assert_refused(CONTINUOUS(project, "--no-cmin"), "broken");
    assert_contains(read_file(path_join(project, "linfuzz-out/summary.md"), NULL),
                    "| `efrb_bst` | passed |");
    assert_contains(read_file(path_join(project, "linfuzz-out/junit.xml"), NULL),
                    "int a = &#60;b&#62;;");

    assert_refused(CONTINUOUS(project, "efrb_bst", "--no-cmin", "--out", "merged", "--merge",
                              "linfuzz-out", "--merge", "lost"),
                   "lost has no summary");
}

static void a_targets_file_reads_however_it_was_saved(void **state)
{
    (void)state;
    const char *project = new_project(
        "\xef\xbb\xbf# Ours\r\n\r\n a\t\"two bugs.c\"\xc2\xa0-DX='1 2' # why\rflag_heap ");
    struct run run = CONTINUOUS(project, "--dry-run");
    assert_status(run, 0);
    assert_string_equal(run.errors, "a: 'two bugs.c' '-DX=1 2'\nflag_heap: flag_heap\n");
}

static void a_faulty_targets_file_is_refused_by_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"# Nothing\n", "names no target"},
        {"a a.c\na b.c\n", "linfuzz.targets:2: the target 'a' is named twice"},
        {"a 'a.c\n", ":1: a quote is not closed"},
        {"adapter.c queue.c\n", ":1: 'adapter.c' cannot name a target"},
        {"../a a.c\n", ":1: '../a' cannot name a target"},
        {"\nqueue\n", ":2: 'queue' is no bundled target"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(CONTINUOUS(new_project(cases[i][0]), "--dry-run"), cases[i][1]);
    assert_refused(CONTINUOUS(temp_folder(), "--dry-run"), "linfuzz.targets");
}

static void a_message_stays_text_in_both_summaries(void **state)
{
    (void)state;
    const char *out = temp_folder();
    summary_write(out, json_pack("[{ss s[{ss ss ss ss}]}]", "name", "t", "findings", "name", "f",
                                 "folder", "t/f", "status", "new", "message",
                                 "\"><u>\033\n```\n# Heading"));
    const char *junit = read_file(path_join(out, "junit.xml"), NULL);
    assert_lacks(junit, "<u>");
    assert_lacks(junit, "\033");
    assert_contains(read_file(path_join(out, "summary.md"), NULL),
                    "\n\n    \"><u>\\x1b\n    ```\n    # Heading\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(findings_are_followed_from_run_to_run),
        cmocka_unit_test(a_target_that_does_not_build_stops_no_other),
        cmocka_unit_test(a_targets_file_reads_however_it_was_saved),
        cmocka_unit_test(a_faulty_targets_file_is_refused_by_line),
        cmocka_unit_test(a_message_stays_text_in_both_summaries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
