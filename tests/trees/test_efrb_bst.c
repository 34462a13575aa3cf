/* The tree on the real liburcu. */
#include "fuzz/input/random.h"
#include "linfuzz.h"
#include "targets/efrb_bst/efrb_bst.h"
#include "tests/support/support.h"
#include "tests/trees/counted_heap.h"

#include <stdio.h>

static long held_before;

static int make_tree(void **tree)
{
    held_before = blocks_held();
    *tree = efrb_new();
    return *tree == NULL;
}

static int free_tree_without_leak(void **tree)
{
    efrb_free(*tree);
    return blocks_held() != held_before;
}

static void a_million_operations_agree_with_a_table(void **tree)
{
    enum { KEYS = 256 };
    bool present[KEYS] = {0};
    struct random random = {1};
    for (unsigned i = 0; i < 1000000; i++) {
        unsigned key = random_below(&random, KEYS), action = random_below(&random, 3);
        if (action == 0)
            assert_int_equal(efrb_insert(*tree, key), present[key] ? EFRB_UNCHANGED : EFRB_CHANGED);
        else if (action == 1)
            assert_int_equal(efrb_remove(*tree, key), present[key] ? EFRB_CHANGED : EFRB_UNCHANGED);
        else
            assert_int_equal(efrb_contains(*tree, key), present[key]);
        present[key] = action == 2 ? present[key] : action == 0;
        if (i % 64 == 0)
            assert_null(linfuzz_adapter.any.check(*tree));
    }
}

static void every_key_is_legal(void **tree)
{
    const int64_t keys[] = {INT64_MAX, INT64_MIN, 0, INT64_MAX - 1, -1};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        assert_false(efrb_contains(*tree, keys[i]));
        assert_int_equal(efrb_remove(*tree, keys[i]), EFRB_UNCHANGED);
        assert_int_equal(efrb_insert(*tree, keys[i]), EFRB_CHANGED);
        assert_true(efrb_contains(*tree, keys[i]));
    }
    assert_null(linfuzz_adapter.any.check(*tree));
}

static void memory_is_freed_while_the_tree_lives(void **tree)
{
    for (int i = 0; i < 1000; i++) {
        efrb_insert(*tree, 1);
        efrb_remove(*tree, 1);
    }
    efrb_free(efrb_new()); /* Waits for all pending callbacks. */
    /* The tree, its root, two sentinel leaves and the root's last descriptor. */
    assert_int_equal(blocks_held() - held_before, 5);
}

static void running_out_of_memory_changes_nothing(void **tree)
{
    for (long allowed = 0; allowed < 4; allowed++) {
        limit_allocations(allowed);
        assert_null(efrb_new());
        limit_allocations(allowed);
        assert_int_equal(efrb_insert(*tree, 1), EFRB_NO_MEMORY);
        assert_false(efrb_contains(*tree, 1));
    }
    limit_allocations(4);
    assert_int_equal(efrb_insert(*tree, 1), EFRB_CHANGED);
    assert_int_equal(efrb_remove(*tree, 1), EFRB_NO_MEMORY);
    assert_true(efrb_contains(*tree, 1));
    assert_false(efrb_dump_ocaml(*tree, stdout));
    limit_allocations(-1);
}

enum { DUMP_SIZE = 1 << 20 };

static const char *dumped(bool dump(const struct efrb_bst *, FILE *), const struct efrb_bst *tree)
{
    static char text[DUMP_SIZE];
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_true(dump(tree, out));
    fclose(out);
    return text;
}

static void dumps_show_the_tree(void **tree)
{
    assert_string_equal(dumped(efrb_dump_dot, *tree), "digraph efrb_bst {\n"
                                                      "    ordering=out;\n"
                                                      "    n0 [shape=ellipse, label=\"inf2\"];\n"
                                                      "    n1 [shape=box, label=\"inf1\"];\n"
                                                      "    n0 -> n1;\n"
                                                      "    n2 [shape=box, label=\"inf2\"];\n"
                                                      "    n0 -> n2;\n"
                                                      "}\n");
    efrb_insert(*tree, 30);
    efrb_insert(*tree, 15);
    assert_string_equal(
        dumped(efrb_dump_ocaml, *tree),
        "Node (inf2, Node (inf1, Node (30, Leaf (15), Leaf (30)), Leaf (inf1)), Leaf (inf2))\n");
    char too_small[8];
    FILE *out = fmemopen(too_small, sizeof too_small, "w");
    assert_false(efrb_dump_dot(*tree, out));
    fclose(out);
}

static void a_degenerate_tree_is_checked_dumped_and_freed(void **tree)
{
    for (int64_t key = 5000; key > 0; key--)
        efrb_insert(*tree, key);
    assert_null(linfuzz_adapter.any.check(*tree));
    assert_contains(dumped(efrb_dump_ocaml, *tree),
                    "Node (3, Node (2, Leaf (1), Leaf (2)), Leaf (3))");
}

#define TREE_TEST(test) cmocka_unit_test_setup_teardown(test, make_tree, free_tree_without_leak)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TREE_TEST(a_million_operations_agree_with_a_table),
        TREE_TEST(every_key_is_legal),
        TREE_TEST(memory_is_freed_while_the_tree_lives),
        TREE_TEST(running_out_of_memory_changes_nothing),
        TREE_TEST(dumps_show_the_tree),
        TREE_TEST(a_degenerate_tree_is_checked_dumped_and_freed),
    };
    efrb_thread_enter();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    efrb_thread_leave();
    return failed;
}
