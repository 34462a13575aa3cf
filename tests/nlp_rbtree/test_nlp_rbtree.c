/* The tree as a library, on real threads and the real liburcu, through its adapter. */
#include "targets/nlp_rbtree/tree.h"
#include "tests/support/support.h"

#include <linfuzz.h>
#include <pthread.h>
#include <stdlib.h>

enum { MANY = 100000, THREADS = 4 };

static const struct linfuzz_adapter *const set = &linfuzz_adapter.any;

static int create_tree(void **tree)
{
    *tree = set->create();
    set->thread_enter(*tree, 0);
    return 0;
}

static int destroy_tree(void **tree)
{
    set->thread_leave(*tree, 0);
    set->destroy(*tree);
    return 0;
}

static void assert_red_black(void *tree)
{
    const char *fault = set->check(tree);
    if (fault)
        fail_msg("%s", fault);
}

static unsigned height(const struct nlp_node *node)
{
    if (!node)
        return 0;
    unsigned left = height(nlp_child(node, NLP_LEFT));
    unsigned right = height(nlp_child(node, NLP_RIGHT));
    return 1 + (left > right ? left : right);
}

static void test_duplicates_and_extreme_keys(void **tree)
{
    const int64_t keys[] = {0, INT64_MAX, INT64_MIN, -1, 1};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        assert_false(set->contains(*tree, keys[i]));
        assert_true(set->insert(*tree, keys[i]));
        assert_false(set->insert(*tree, keys[i]));
        assert_true(set->contains(*tree, keys[i]));
        assert_red_black(*tree);
    }
}

static void test_ascending_inserts_stay_within_the_height_bound(void **tree)
{
    for (int64_t key = 1; key <= MANY; key++)
        assert_true(set->insert(*tree, key));
    for (int64_t key = 0; key <= MANY + 1; key++)
        assert_int_equal(set->contains(*tree, key), key >= 1 && key <= MANY);
    assert_red_black(*tree);
    struct nlp_rbtree *rbtree = *tree;
    /* From log2(MANY + 1) to twice that. */
    assert_in_range(height(atomic_load(&rbtree->root_edge.down)), 17, 33);
}

static void test_random_inserts_match_an_array(void **tree)
{
    bool present[2000] = {false};
    unsigned seed = 1;
    for (int i = 0; i < 3000; i++) {
        int key = rand_r(&seed) % 2000;
        assert_int_equal(set->insert(*tree, key), !present[key]);
        present[key] = true;
        assert_red_black(*tree);
    }
    for (int key = 0; key < 2000; key++)
        assert_int_equal(set->contains(*tree, key), present[key]);
}

struct racer {
    pthread_t thread;
    void *tree;
    int64_t inserted, missed;
};

static void *race(void *argument)
{
    struct racer *racer = argument;
    set->thread_enter(racer->tree, 0);
    for (int64_t key = 1; key <= MANY; key++) {
        racer->inserted += set->insert(racer->tree, key);
        racer->missed += !set->contains(racer->tree, key);
    }
    set->thread_leave(racer->tree, 0);
    return NULL;
}

static void test_each_contested_key_is_inserted_once(void **tree)
{
    struct racer racers[THREADS];
    for (int i = 0; i < THREADS; i++) {
        racers[i] = (struct racer){.tree = *tree};
        assert_int_equal(pthread_create(&racers[i].thread, NULL, race, &racers[i]), 0);
    }
    int64_t inserted = 0, missed = 0;
    for (int i = 0; i < THREADS; i++) {
        pthread_join(racers[i].thread, NULL);
        inserted += racers[i].inserted;
        missed += racers[i].missed;
    }
    assert_int_equal(inserted, MANY);
    assert_int_equal(missed, 0);
    assert_red_black(*tree);
}

#define TREE_TEST(name) cmocka_unit_test_setup_teardown(name, create_tree, destroy_tree)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TREE_TEST(test_duplicates_and_extreme_keys),
        TREE_TEST(test_ascending_inserts_stay_within_the_height_bound),
        TREE_TEST(test_random_inserts_match_an_array),
        TREE_TEST(test_each_contested_key_is_inserted_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
