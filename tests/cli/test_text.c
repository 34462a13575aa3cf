#include "tests/support/support.h"

static void a_shell_reads_a_quoted_word_back(void **state)
{
    (void)state;
    const char *const *words = LIST("plain", "", "two words", "it's", "\"$HOME\" `id` \\", "a\nb",
                                    "*", "~", "-DNAME=(1;2)", "caf\xc3\xa9");
    for (; *words; words++)
        assert_string_equal(RUN("bash", "-c", format("printf %%s %s", shell_quote(*words))).output,
                            *words);
    assert_string_equal(shell_quote("out/leak-3fa91c"), "out/leak-3fa91c");
}

static void splitting_drops_empty_pieces(void **state)
{
    (void)state;
    struct words words = words_split("\r\na  b\r\n\nc", " \r\n");
    assert_string_equal(words_join(&words, "|"), "a|b|c");
    assert_int_equal(words_split(" ", " ").count, 0);
}

static void paths_come_apart(void **state)
{
    (void)state;
    assert_string_equal(path_folder("a/b/c.c"), "a/b");
    assert_string_equal(path_folder("/c.c"), "/");
    assert_string_equal(path_folder("c.c"), ".");
    assert_string_equal(path_name("a/b/c.c"), "c.c");
    assert_string_equal(path_absolute("/a/./b//../c/"), "/a/b/../c");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shell_reads_a_quoted_word_back),
        cmocka_unit_test(splitting_drops_empty_pieces),
        cmocka_unit_test(paths_come_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
