#include "tests/cli/fixture.h"

#include <string.h>

static struct words command_names(void)
{
    const char *list = strstr(LINFUZZ("--help").output, "Commands:\n");
    struct words lines = words_split(list, "\n"), names = {0};
    for (size_t i = 1; after_prefix(lines.items[i], "  "); i++)
        words_add(&names, words_split(lines.items[i], " ").items[0]);
    return names;
}

TEST(every_command_has_help_with_an_example)
{
    struct words names = command_names();
    assert_true(names.count >= 9);
    for (size_t i = 0; i < names.count; i++) {
        struct run help = LINFUZZ(names.items[i], "--help");
        assert_status(help, STATUS_OK);
        assert_contains(strstr(help.output, "Examples:"), format("linfuzz %s", names.items[i]));
        assert_string_equal(LINFUZZ("help", names.items[i]).output, help.output);
        assert_refused(LINFUZZ(names.items[i], "--no-such-option"), "--no-such-option");
    }
}

TEST(a_wrong_name_gets_the_nearest_right_one)
{
    assert_refused(RUN(linfuzz_path()), "Usage:");
    assert_refused(LINFUZZ("fuz"), "Did you mean fuzz?");
    assert_refused(LINFUZZ("fuzz", "efrb-bst"), "Did you mean efrb_bst?");
    assert_refused(LINFUZZ("fuzz", "efrb_bst", "--sanitiser", "none"), "Did you mean --sanitizer?");
    assert_refused(LINFUZZ("fuzz", "efrb_bst:nonesuch"), "delete-true-after-backtrack");
    assert_refused(LINFUZZ("new", "qeue"), "Did you mean queue?");
}

TEST(bad_values_are_named)
{
    const char *const cases[][2] = {
        {"--time", "0"},     {"--time", "-1"}, {"--time", "nan"},
        {"--time", "1,5"},   {"--jobs", "0"},  {"--jobs", "100000"},
        {"--seed", "-1"},    {"--seed", "1x"}, {"--seed", "99999999999999999999"},
        {"--engine", "gcc"}, {"--corpus", ""}, {"--sanitizer", "address"},
        {"--out", "--json"}, {"--depth", "3"}, {"--seeds", "no/such/folder"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(LINFUZZ("fuzz", "efrb_bst", cases[i][0], cases[i][1]), cases[i][0]);
    assert_refused(LINFUZZ("fuzz", "efrb_bst", "--time"), "--time needs a value");
    assert_refused(LINFUZZ("fuzz", "efrb_bst", "--keep-going=no"), "takes no value");
}

TEST(bad_targets_are_named)
{
    assert_refused(LINFUZZ("fuzz"), "no target");
    assert_refused(LINFUZZ("fuzz", "missing.c"), "missing.c: No such file");
    assert_refused(LINFUZZ("fuzz", PROGRAMS), "is a folder");
    assert_refused(LINFUZZ("fuzz", temp_file("queue.cpp", "")), "not a C file");
    assert_refused(LINFUZZ("fuzz", PROGRAMS "/stack.h"), "no C file");
    assert_refused(LINFUZZ("fuzz", FAULTY_STACK, "-I"), "-I needs a value");
    assert_refused(LINFUZZ("fuzz", FAULTY_STACK, "-time", "5"), "unknown flag -time");
    assert_refused(LINFUZZ("fuzz", FAULTY_STACK, "-m32"), "-m32");
    assert_refused(LINFUZZ("fuzz", "efrb_bst", FAULTY_STACK), "stands alone");
    assert_refused(LINFUZZ("replay", "efrb_bst"), "--input");
    assert_refused(LINFUZZ("cmin", "efrb_bst"), "--corpus");
}

TEST(an_error_is_one_json_object_too)
{
    struct run run = LINFUZZ("fuzz", "--time", "soon", "efrb_bst", "--json");
    assert_status(run, STATUS_BAD_INPUT);
    assert_string_equal(text_at(run.json, "verdict"), "unknown");
    assert_contains(text_at(run.json, "error"), "soon");
}

TEST(list_names_targets_and_defects)
{
    struct words names = words_split(LINFUZZ("list").output, "\n");
    for (const char *const *name = LIST("efrb_bst", "rp_rbtree", "nlp_rbtree", "flag_heap",
                                        "efrb_bst:delete-true-after-backtrack");
         *name; name++)
        assert_true(words_contain(&names, *name));
    json_t *targets = json_object_get(LINFUZZ("list", "--json").json, "targets");
    assert_int_equal(json_array_size(targets), names.count);
}

TEST(every_template_builds_and_passes)
{
    for (const char *const *kind =
             LIST("set", "map", "queue", "stack", "pqueue", "deque", "model", "program");
         *kind; kind++) {
        const char *file = temp_file("adapter.c", LINFUZZ("new", *kind).output);
        assert_status(LINFUZZ("fuzz", file, "-Wall", "-Wextra", "-Wconversion", "-Werror", "--seed",
                              "1", "--executions", "4000", "--out", temp_folder()),
                      STATUS_OK);
    }
}

TEST(new_overwrites_nothing)
{
    const char *file = temp_file("adapter.c", "mine");
    assert_refused(LINFUZZ("new", "set", "--out", file), "is there already");
    assert_string_equal(read_file(file, NULL), "mine");
}

static bool check_works(struct run doctor, const char *name)
{
    size_t i;
    json_t *check;
    json_array_foreach(json_object_get(doctor.json, "checks"), i,
                       check) if (equal(text_at(check, "name"),
                                        name)) return json_is_true(json_object_get(check, "works"));
    fail_msg("doctor has no check of %s", name);
    return false;
}

TEST(doctor_tries_each_tool)
{
    struct run doctor = LINFUZZ("doctor", "--json");
    assert_status(doctor, STATUS_OK);
    for (const char *const *name =
             LIST("compiler", "libFuzzer", "ThreadSanitizer", "liburcu", "AFL++");
         *name; name++)
        assert_true(check_works(doctor, *name));
}

TEST(doctor_says_how_to_mend_a_bare_machine)
{
    struct run doctor =
        run_process((struct process){.argv = LIST(linfuzz_path(), "doctor", "--json"),
                                     .environment = LIST(format("PATH=%s", temp_folder()))});
    assert_refused(doctor, "apt-get install clang-");
    assert_false(check_works(doctor, "compiler"));
    assert_false(check_works(doctor, "rr"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_has_help_with_an_example),
        cmocka_unit_test(a_wrong_name_gets_the_nearest_right_one),
        cmocka_unit_test(bad_values_are_named),
        cmocka_unit_test(bad_targets_are_named),
        cmocka_unit_test(an_error_is_one_json_object_too),
        cmocka_unit_test(list_names_targets_and_defects),
        cmocka_unit_test(every_template_builds_and_passes),
        cmocka_unit_test(new_overwrites_nothing),
        cmocka_unit_test(doctor_tries_each_tool),
        cmocka_unit_test(doctor_says_how_to_mend_a_bare_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
