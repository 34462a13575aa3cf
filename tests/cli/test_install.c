/* `make distcheck` does the same from an archive and from a clone, with the source deleted. */
#include "tests/cli/fixture.h"

#define PREFIX "/opt/my tools"

static const char *staged;

static struct run make(const char *goal, const char *setting)
{
    const char *build = path_within(path_folder(linfuzz_path()), path_absolute("."));
    return run_process((struct process){
        .argv = LIST("make", "-s", goal, setting, "PREFIX=" PREFIX,
                     format("BUILD=%s", build ? build : path_folder(linfuzz_path()))),
        .environment = LIST("MAKEFLAGS=")});
}

static const char *installed(const char *name)
{
    if (!staged) {
        staged = temp_folder();
        assert_status(make("install", format("DESTDIR=%s", staged)), 0);
    }
    return format("%s" PREFIX "/%s", staged, name);
}

TEST(the_installed_command_needs_nothing_from_the_checkout)
{
    const char *linfuzz = installed("bin/linfuzz"), *cache = temp_folder();
    assert_string_equal(RUN("find", staged, "-type", "l").output, "");
    const char *const *const targets[] = {LIST("adapter.c", "stack.c"),
                                          LIST("efrb_bst:delete-true-after-backtrack")};
    for (size_t i = 0; i < sizeof targets / sizeof *targets; i++) {
        struct words argv = {0};
        WORDS_ADD(&argv, linfuzz, "fuzz", QUICKLY, "--executions", "2000000");
        words_add_all(&argv, targets[i]);
        expect_finding(
            run_process((struct process){.argv = argv.items,
                                         .environment = LIST(format("LINFUZZ_CACHE=%s", cache)),
                                         .folder = copy_of_stack("project")}),
            "linearizability");
    }
    struct words files = list_files(cache); /* Among them the lists of all that each step read. */
    for (size_t i = 0; i < files.count; i++)
        if (ends_with(files.items[i], ".inputs"))
            assert_lacks(read_file(files.items[i], NULL), format("%s/", path_absolute(".")));
}

TEST(pkg_config_names_the_headers)
{
    const char *search = format("PKG_CONFIG_PATH=%s", installed("lib/pkgconfig"));
    assert_contains(RUN("env", search, "pkg-config", "--cflags", "linfuzz").output,
                    "-I/opt/my\\ tools/include");
    assert_true(is_file(installed("include/linfuzz.h")));
}

TEST(the_manual_has_each_commands_options)
{
    const char *page = read_file(installed("share/man/man1/linfuzz.1"), NULL);
    assert_contains(page, ".SS cmin");
    assert_contains(page, "\\-\\-keep\\-going");
    assert_lacks(page, "@");
}

/* `words` are as bash splits the line, the last being the one to complete. */
static const char *complete(const char *line, const char *const *words)
{
    struct words argv = {0};
    WORDS_ADD(&argv, "bash", "-c",
              "source \"$1\"; COMP_LINE=$2 COMP_POINT=${#2} COMP_WORDBREAKS=' :='; shift 2;"
              "COMP_WORDS=(\"$@\") COMP_CWORD=$(($# - 1));"
              "_linfuzz \"$1\" \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; printf %s "
              "\"${COMPREPLY[*]}\"",
              "bash", installed("share/bash-completion/completions/linfuzz"), line,
              installed("bin/linfuzz"));
    words_add_all(&argv, words);
    return run_process((struct process){.argv = argv.items}).output;
}

TEST(bash_completes_commands_options_and_targets)
{
    assert_string_equal(complete("linfuzz shr", LIST("shr")), "shrink");
    assert_string_equal(complete("linfuzz fuzz --kee", LIST("fuzz", "--kee")), "--keep-going");
    assert_string_equal(complete("linfuzz fuzz --engine ", LIST("fuzz", "--engine", "")),
                        "libfuzzer afl");
    assert_string_equal(complete("linfuzz new pq", LIST("new", "pq")), "pqueue");
    assert_string_equal(
        complete("linfuzz fuzz efrb_bst:delete-t", LIST("fuzz", "efrb_bst", ":", "delete-t")),
        "delete-true-after-backtrack");
}

TEST(uninstall_removes_all_and_only_ours)
{
    write_text(installed("bin/other"), "");
    assert_status(make("uninstall", format("DESTDIR=%s", staged)), 0);
    assert_string_equal(RUN("find", staged, "-type", "f").output,
                        format("%s\n", installed("bin/other")));
}

TEST(the_archive_has_the_sources_and_no_build)
{
    const char *folder = temp_folder();
    assert_status(make("dist", format("DIST_FOLDER=%s", folder)), 0);
    const char *listing = RUN("tar", "-tzf", list_folder(folder).items[0]).output;
    assert_contains(listing, "/Makefile\n");
    assert_contains(listing, "/targets/efrb_bst/defects/delete-true-after-backtrack.patch\n");
    assert_lacks(listing, "/build/");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_installed_command_needs_nothing_from_the_checkout),
        cmocka_unit_test(pkg_config_names_the_headers),
        cmocka_unit_test(the_manual_has_each_commands_options),
        cmocka_unit_test(bash_completes_commands_options_and_targets),
        cmocka_unit_test(uninstall_removes_all_and_only_ours),
        cmocka_unit_test(the_archive_has_the_sources_and_no_build),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
