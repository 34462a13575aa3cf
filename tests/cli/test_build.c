#include "tests/cli/fixture.h"

#include <math.h>
#include <stdlib.h>

#define SOURCES "adapter.c", "stack.c"

static const char *use_new_cache(void)
{
    const char *cache = temp_folder();
    setenv("LINFUZZ_CACHE", cache, 1);
    return cache;
}

TEST(the_cache_follows_the_contents_of_headers)
{
    const char *cache = use_new_cache(), *folder = copy_of_stack("project");
    const char *header = path_join(folder, "stack.h"), *original = read_file(header, NULL);
    assert_status(LINFUZZ_IN(folder, "fuzz", SOURCES, QUICKLY), STATUS_FINDING);
    prepend(header, "#define FIXED\n");
    assert_status(LINFUZZ_IN(folder, "fuzz", SOURCES, QUICKLY), STATUS_OK);

    size_t files = list_files(cache).count;
    write_text(header, original);
    assert_status(LINFUZZ_IN(folder, "fuzz", SOURCES, QUICKLY), STATUS_FINDING);
    assert_int_equal(list_files(cache).count, files);
}

TEST(a_new_header_that_hides_an_old_one_is_seen)
{
    const char *folder = copy_of_stack("project"), *first = temp_folder();
    prepend(path_join(folder, "stack.c"), "#include <settings.h>\n");
    write_text(path_join(folder, "settings.h"), "#define FIXED\n");
    assert_status(LINFUZZ_IN(folder, "fuzz", SOURCES, "-I", first, "-I.", QUICKLY), STATUS_OK);
    write_text(path_join(first, "settings.h"), "");
    assert_status(LINFUZZ_IN(folder, "fuzz", SOURCES, "-I", first, "-I.", QUICKLY), STATUS_FINDING);
}

TEST(the_usual_flags_work)
{
    const char *header = temp_file("fixed.h", "#define FIXED\n");
    assert_status(LINFUZZ("fuzz", FAULTY_STACK, PROGRAMS "/stack.h", "-std=c11", "-O0", "-g3",
                          "-Wall", "-Wlogical-op", "-fPIC", "-fsanitize=address", "-march=x86-64",
                          "-pthread", "-isystem", path_folder(header), "-include", "fixed.h", "-U",
                          "NDEBUG", "-lm", "-Wl,--as-needed", QUICKLY, "--out", temp_folder()),
                  STATUS_OK);
}

TEST(a_library_is_linked_and_travels_with_the_finding)
{
    const char *folder = copy_of_stack("project"), *libraries = temp_folder(), *out = temp_folder();
    const char *object = prebuilt("int seven(void) { return 7; }");
    assert_status(RUN("ar", "rc", path_join(libraries, "libseven.a"), object), 0);
    const char *const uses = "-DON_OVERLAP=int seven(void); assert(seven() != 7)";
    assert_refused(LINFUZZ_IN(folder, "fuzz", "unruly.c", uses), "undefined symbol: seven");
    expect_finding(LINFUZZ_IN(folder, "fuzz", "unruly.c", object, uses, QUICKLY), "assertion");

    const char *finding = expect_finding(LINFUZZ_IN(folder, "fuzz", "unruly.c", "-L", libraries,
                                                    "-lseven", uses, QUICKLY, "--out", out),
                                         "assertion");
    remove_tree(libraries);
    expect_finding(LINFUZZ("replay", finding, "--json"), "assertion");
}

TEST(a_failed_build_names_its_cause)
{
    assert_refused(LINFUZZ("fuzz", temp_file("typo.c", "int main(void) { return nought; }")),
                   "use of undeclared identifier 'nought'");
    assert_refused(LINFUZZ("fuzz", PROGRAMS "/stack.c"), "adapter");
    assert_refused(LINFUZZ("fuzz", temp_file("bare.c", "#include <linfuzz.h>\n"
                                                       "LINFUZZ_QUEUE(.name = \"bare\");\n")),
                   "create");
}

TEST(runs_share_a_cold_cache)
{
    enum { RUNS = 3 };
    use_new_cache();
    pid_t runs[RUNS];
    for (size_t i = 0; i < RUNS; i++)
        runs[i] = start_linfuzz(LIST("fuzz", FAULTY_STACK, QUICKLY, "--out", temp_folder()));
    for (size_t i = 0; i < RUNS; i++)
        assert_int_equal(process_wait(runs[i], INFINITY), STATUS_FINDING);
}

TEST(the_cache_evicts_all_but_what_is_in_use)
{
    const char *cache = use_new_cache(), *out = temp_folder();
    write_text(path_join(cache, "mine"), "not linfuzz's");
    setenv("LINFUZZ_CACHE_MB", "0", 1);
    assert_status(LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--out", out), STATUS_FINDING);
    size_t one_build = list_files(cache).count;
    assert_status(LINFUZZ("fuzz", FIXED_STACK, QUICKLY, "--out", out), STATUS_OK);
    unsetenv("LINFUZZ_CACHE_MB");
    assert_int_equal(list_files(cache).count, one_build);
    assert_true(is_file(path_join(cache, "mine")));
}

TEST(built_executables_take_libfuzzers_own_flags)
{
    const char *out = temp_folder();
    struct run built = LINFUZZ("build", FAULTY_STACK, "--variant", "none", "--out", out, "--json");
    assert_status(built, STATUS_OK);
    const char *executable = text_at(json_object_get(built.json, "files"), "none");
    struct run search = run_process(
        (struct process){.argv = LIST(executable, "-seed=1", "-runs=100000"), .folder = out});
    assert_int_not_equal(search.status, 0);
    struct words files = list_folder(out);
    assert_int_equal(files.count, 2);
    assert_contains(files.items[1], "crash-");
    expect_finding(LINFUZZ("replay", FAULTY_STACK, "--input", files.items[1], "--json"),
                   "linearizability");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cache_follows_the_contents_of_headers),
        cmocka_unit_test(a_new_header_that_hides_an_old_one_is_seen),
        cmocka_unit_test(the_usual_flags_work),
        cmocka_unit_test(a_library_is_linked_and_travels_with_the_finding),
        cmocka_unit_test(a_failed_build_names_its_cause),
        cmocka_unit_test(runs_share_a_cold_cache),
        cmocka_unit_test(the_cache_evicts_all_but_what_is_in_use),
        cmocka_unit_test(built_executables_take_libfuzzers_own_flags),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
