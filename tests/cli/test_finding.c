#include "tests/cli/fixture.h"

#include "cli/digest.h"

#include <stdio.h>
#include <unistd.h>

static const char *find_in(const char *project)
{
    return expect_finding(
        LINFUZZ_IN(project, "fuzz", "adapter.c", "stack.c", QUICKLY, "--out", temp_folder()),
        "linearizability");
}

static const char *stack_finding(void)
{
    return expect_finding(LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--out", temp_folder()),
                          "linearizability");
}

static bool flag_at(struct run run, const char *key)
{
    return json_is_true(json_object_get(run.json, key));
}

TEST(it_replays_when_moved_with_the_sources_gone)
{
    /* Odd names, a header reached through "..", and one outside the project by its full path. */
    const char *top = copy_of_stack("Tom's \"100%\" #1 $tack caf\xe9"), *other = temp_folder();
    const char *project = path_join(top, ".hidden/work");
    make_folders(project);
    write_text(path_join(other, "extra.h"), "#include <stdlib.h>\n");
    prepend(path_join(top, "stack.c"), "#include <extra.h>\n");
    const char *finding =
        expect_finding(LINFUZZ_IN(project, "fuzz", "../../adapter.c", path_join(top, "stack.c"),
                                  "-I", other, QUICKLY, "--out", temp_folder()),
                       "linearizability");
    const char *moved = path_join(temp_folder(), "bug");
    assert_int_equal(rename(finding, moved), 0);
    remove_tree(top);
    remove_tree(other);

    struct run replay = LINFUZZ("replay", format("%s/", moved), "--json");
    assert_string_equal(expect_finding(replay, "linearizability"), moved);
    assert_false(flag_at(replay, "shifted"));
    assert_contains(replay.errors, "using the copies");
}

TEST(fixed_means_that_no_schedule_fails)
{
    const char *project = copy_of_stack("project"), *finding = find_in(project);
    prepend(path_join(project, "stack.c"), "#define FIXED\n");
    struct run fixed = LINFUZZ("replay", finding, "--executions", "5000", "--json");
    assert_status(fixed, STATUS_OK);
    assert_true(flag_at(fixed, "rescheduled"));
    assert_true(number_at(fixed.json, "executions") > 1);
    expect_finding(LINFUZZ("replay", finding, "--saved-sources", "--json"), "linearizability");
    expect_finding(LINFUZZ("replay", finding, FAULTY_STACK, "--json"), "linearizability");
}

TEST(an_edit_that_only_shifts_the_schedule_is_no_fix)
{
    const char *project = copy_of_stack("project"), *finding = find_in(project);
    prepend(path_join(project, "stack.c"),
            "#include <stdatomic.h>\n"
            "static atomic_int noise;\n"
            "#undef atomic_load\n"
            "#define atomic_load(p) (noise++, noise++, noise++, noise++, noise++, *(p))\n");
    struct run replay = LINFUZZ("replay", finding, "--json", "--out", temp_folder());
    const char *refound = expect_finding(replay, "linearizability");
    assert_true(flag_at(replay, "shifted"));
    assert_contains(replay.errors, "schedule has shifted");
    expect_finding(LINFUZZ("replay", refound, "--exact", "--json"), "linearizability");
}

TEST(traces_show_more_and_more)
{
    const char *finding = stack_finding();
    struct run calls = LINFUZZ("replay", finding, "--trace", "calls");
    struct run steps = LINFUZZ("replay", finding, "--trace", "steps");
    assert_status(steps, STATUS_FINDING);
    assert_contains(calls.output, "pop()");
    assert_contains(steps.output, "stack.c:");
    assert_true(words_split(steps.output, "\n").count > words_split(calls.output, "\n").count);
}

TEST(shrink_keeps_the_folder_and_the_first_input)
{
    const char *finding = expect_finding(
        LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--no-shrink", "--out", temp_folder()),
        "linearizability");
    const char *first = digest_file(path_join(finding, "input"));
    struct run shrunk = LINFUZZ("shrink", finding, "--json");
    assert_string_equal(expect_finding(shrunk, "linearizability"), finding);
    assert_true(number_at(json_object_get(shrunk.json, "after"), "operations") <
                number_at(json_object_get(shrunk.json, "before"), "operations"));
    struct words kept = digests_in(finding);
    assert_true(words_contain(&kept, first));
    assert_false(flag_at(LINFUZZ("replay", finding, "--json"), "shifted"));
}

TEST(damage_is_refused_by_name)
{
    const char *finding = stack_finding();
    for (const char *const *name = LIST("input", "sources/stack.h", "finding.json"); *name;
         name++) {
        const char *copy = copy_of(finding), *file = path_join(copy, *name);
        assert_int_equal(truncate(file, (off_t)file_size(file) / 2), 0);
        assert_refused(LINFUZZ("replay", copy), *name);
        assert_refused(LINFUZZ("shrink", copy), "damaged");
        unlink(file);
        assert_refused(LINFUZZ("replay", copy), *name);
    }
    assert_refused(LINFUZZ("replay", "no/such/finding"), "no/such/finding");
    assert_refused(LINFUZZ("replay", path_join(finding, "input")), "--input");
}

static const char *with_member(const char *finding, const char *key, json_t *value)
{
    const char *copy = copy_of(finding), *path = path_join(copy, "finding.json");
    json_t *manifest = json_load_file(path, 0, NULL);
    json_object_set_new(manifest, key, value);
    json_dump_file(manifest, path, 0);
    return copy;
}

TEST(a_newer_or_edited_manifest_is_refused)
{
    const char *finding = stack_finding();
    assert_refused(LINFUZZ("replay", with_member(finding, "format", json_integer(2))), "newer");
    assert_refused(LINFUZZ("replay", with_member(finding, "kind", json_string("leak"))),
                   "checksum");
    /* Saved in another layout, it is still the same. */
    assert_status(LINFUZZ("replay", with_member(finding, "format", json_integer(1))),
                  STATUS_FINDING);
}

TEST(any_bytes_are_an_input)
{
    for (const char *const *bytes = LIST("", "\1", "not an input at all, \xff\xfe\x80"); *bytes;
         bytes++)
        assert_status(LINFUZZ("replay", FIXED_STACK, "--input", temp_file("input", *bytes)),
                      STATUS_OK);
    assert_refused(LINFUZZ("replay", FIXED_STACK, "--input", "missing"), "missing");
    assert_refused(LINFUZZ("replay", FIXED_STACK, "--input", "/dev/zero"), "too large");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_replays_when_moved_with_the_sources_gone),
        cmocka_unit_test(fixed_means_that_no_schedule_fails),
        cmocka_unit_test(an_edit_that_only_shifts_the_schedule_is_no_fix),
        cmocka_unit_test(traces_show_more_and_more),
        cmocka_unit_test(shrink_keeps_the_folder_and_the_first_input),
        cmocka_unit_test(damage_is_refused_by_name),
        cmocka_unit_test(a_newer_or_edited_manifest_is_refused),
        cmocka_unit_test(any_bytes_are_an_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
