/* One thread against a sorted array, on the real back end. Built once for each variant. */
#include "fuzz/input/random.h"
#include "linfuzz.h"
#include "targets/rp_rbtree/rp_rbtree.h"
#include "tests/support/support.h"
#include "tests/trees/counted_heap.h"

#include <string.h>

enum { KEYS = 512 };

struct sorted {
    struct rp_entry entries[KEYS];
    size_t count;
};

static long held_before;

static int make_tree(void **tree)
{
    held_before = blocks_held();
    *tree = rp_new();
    return *tree == NULL;
}

static int free_tree_without_leak(void **tree)
{
    rp_free(*tree);
    return blocks_held() != held_before;
}

static size_t count_below(const struct sorted *model, int64_t key)
{
    size_t count = 0;
    while (count < model->count && model->entries[count].key < key)
        count++;
    return count;
}

static void append(void *context, int64_t key, int64_t value)
{
    struct sorted *seen = context;
    assert_true(seen->count < KEYS);
    seen->entries[seen->count++] = (struct rp_entry){key, value};
}

/* An index outside the model means that there is no such entry. */
static void assert_entry(const struct sorted *model, size_t index, bool found,
                         const struct rp_entry *entry)
{
    assert_int_equal(found, index < model->count);
    if (found)
        assert_memory_equal(entry, &model->entries[index], sizeof *entry);
}

static void compare_reads(struct rp_rbtree *tree, const struct sorted *model, int64_t key)
{
    size_t at = count_below(model, key);
    bool present = at < model->count && model->entries[at].key == key;
    struct rp_entry entry = {.key = key};
    assert_entry(model, present ? at : SIZE_MAX, rp_lookup(tree, key, &entry.value), &entry);
    assert_entry(model, at + present, rp_next(tree, key, &entry), &entry);
    assert_entry(model, at - 1, rp_prev(tree, key, &entry), &entry);
    assert_entry(model, 0, rp_first(tree, &entry), &entry);
    assert_entry(model, model->count - 1, rp_last(tree, &entry), &entry);
}

static void compare_traversal(struct rp_rbtree *tree, const struct sorted *model)
{
    struct sorted seen = {0};
    rp_traverse(tree, append, &seen);
    assert_int_equal(seen.count, model->count);
    assert_memory_equal(seen.entries, model->entries, model->count * sizeof *model->entries);
}

static void update_both(struct rp_rbtree *tree, struct sorted *model, bool insert,
                        struct rp_entry entry)
{
    size_t index = count_below(model, entry.key), after = model->count - index;
    struct rp_entry *at = &model->entries[index];
    bool changes = insert != (after && at->key == entry.key);
    assert_int_equal(insert ? rp_insert(tree, entry.key, entry.value) : rp_remove(tree, entry.key),
                     changes ? RP_CHANGED : RP_UNCHANGED);
    if (changes && insert) {
        memmove(at + 1, at, after * sizeof *at);
        *at = entry;
        model->count++;
    } else if (changes) {
        memmove(at, at + 1, (after - 1) * sizeof *at);
        model->count--;
    }
}

static void a_million_operations_agree_with_a_sorted_array(void **tree)
{
    struct sorted model = {0};
    struct random random = {1};
    for (unsigned i = 0; i < 1000000; i++) {
        /* The tree fills and empties by turns, so that it is met at every size. */
        unsigned inserts_in_four = i / 8192 % 5;
        int64_t key = (int64_t)random_below(&random, KEYS) - KEYS / 2;
        update_both(*tree, &model, random_below(&random, 4) < inserts_in_four,
                    (struct rp_entry){key, i});
        if (i % 4 == 0)
            compare_reads(*tree, &model, (int64_t)random_below(&random, KEYS) - KEYS / 2);
        if (i % 16 == 0)
            assert_null(linfuzz_adapter.any.check(*tree));
        if (i % 512 == 0)
            compare_traversal(*tree, &model);
    }
}

static void every_key_is_legal(void **tree)
{
    const int64_t keys[] = {INT64_MAX, INT64_MIN, 0, INT64_MAX - 1, INT64_MIN + 1};
    struct sorted model = {0};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        compare_reads(*tree, &model, keys[i]);
        update_both(*tree, &model, true, (struct rp_entry){keys[i], keys[i]});
        compare_reads(*tree, &model, keys[i]);
        compare_traversal(*tree, &model);
    }
}

static void running_out_of_memory_changes_nothing(void **tree)
{
    struct random random = {2};
    unsigned refused[2] = {0};
    for (unsigned i = 0; i < 20000; i++) {
        struct rp_entry entry = {random_below(&random, 64), i};
        int64_t value;
        bool insert = !rp_lookup(*tree, entry.key, &value);
        limit_allocations(random_below(&random, 3));
        enum rp_result result =
            insert ? rp_insert(*tree, entry.key, entry.value) : rp_remove(*tree, entry.key);
        limit_allocations(-1);
        assert_int_equal(rp_lookup(*tree, entry.key, &value), insert == (result == RP_CHANGED));
        assert_null(linfuzz_adapter.any.check(*tree));
        refused[insert] += result == RP_NO_MEMORY;
    }
    assert_true(refused[false] && refused[true]);
    limit_allocations(0);
    assert_null(rp_new());
    limit_allocations(-1);
}

#define TREE_TEST(test) cmocka_unit_test_setup_teardown(test, make_tree, free_tree_without_leak)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TREE_TEST(a_million_operations_agree_with_a_sorted_array),
        TREE_TEST(every_key_is_legal),
        TREE_TEST(running_out_of_memory_changes_nothing),
    };
    rp_thread_enter();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    rp_thread_leave();
    return failed;
}
