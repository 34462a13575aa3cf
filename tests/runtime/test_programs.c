/* Every program here and in ../shared/cases names its fault in an Expect line, and has none with
 * -DFIXED. Between them they cover each kind of adapter, each modelled primitive and each oracle.
 */
#include "tests/support/support.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static const char *expected_kinds(const char *path)
{
    const char *line = strstr(read_file(path, NULL), "Expect: ");
    assert_non_null(line);
    line += strlen("Expect: ");
    return format("%.*s", (int)strcspn(line, "\n"), line);
}

static struct run fuzz(const char *path, const char *define, const char *sanitizer,
                       const char *executions)
{
    return LINFUZZ("fuzz", path, define, "-D_GNU_SOURCE", "--sanitizer", sanitizer, "--executions",
                   executions, "--seed", "1", "--out", temp_folder(), "--json");
}

static void assert_found(const char *path, const char *kinds, const char *sanitizer)
{
    struct run run = fuzz(path, "-DAS_IS", sanitizer, "2000000");
    assert_status(run, 1);
    const char *kind = text_at(run.json, "kind");
    assert_contains(kinds, kind);
    struct run replay = LINFUZZ("replay", text_at(run.json, "finding"), "--json");
    assert_status(replay, 1);
    assert_string_equal(text_at(replay.json, "kind"), kind);
}

static void fault_is_found_and_fix_passes(void **state)
{
    const char *path = *state, *kinds = expected_kinds(path);
    if (strcmp(kinds, "none") != 0) {
        if (strcmp(kinds, "data-race") != 0)
            assert_found(path, kinds, "none");
        if (strstr(kinds, "data-race"))
            assert_found(path, kinds, "thread");
    }
    assert_status(fuzz(path, "-DFIXED", "none", "5000"), 0);
    assert_status(fuzz(path, "-DFIXED", "thread", "2000"), 0);
}

static void shared_cases_are_absent(void **state)
{
    (void)state;
    skip_unless(false, "../shared/cases is not there");
}

int main(void)
{
    glob_t found;
    glob("tests/runtime/programs/*.c", 0, NULL, &found);
    bool has_cases = glob("../shared/cases/*.c", GLOB_APPEND, NULL, &found) == 0;
    struct CMUnitTest tests[found.gl_pathc + 1];
    size_t count = 0;
    for (; count < found.gl_pathc; count++)
        tests[count] = (struct CMUnitTest){.name = found.gl_pathv[count],
                                           .test_func = fault_is_found_and_fix_passes,
                                           .initial_state = found.gl_pathv[count]};
    if (!has_cases)
        tests[count++] = (struct CMUnitTest)cmocka_unit_test(shared_cases_are_absent);
    return _cmocka_run_group_tests("programs", tests, count, NULL, NULL);
}
