#include "linfuzz_shapes.h"
#include "oracles/shapes/picture.h"
#include "tests/support/support.h"

#include <pthread.h>
#include <stdlib.h>

struct node {
    int64_t key;
    struct node *left, *right, *parent;
    bool red, marked;
    int sentinel;
};

#define NODE(...) (&(struct node){__VA_ARGS__})
#define BLACK(number, below, above) NODE(.key = (number), .left = (below), .right = (above))
#define RED(number, below, above)                                                                  \
    NODE(.key = (number), .left = (below), .right = (above), .red = true)
#define LEAF(number) NODE(.key = (number))

static const void *left_of(const void *node) { return ((const struct node *)node)->left; }
static const void *right_of(const void *node) { return ((const struct node *)node)->right; }
static const void *parent_of(const void *node) { return ((const struct node *)node)->parent; }
static int64_t key_of(const void *node) { return ((const struct node *)node)->key; }
static bool is_red(const void *node) { return ((const struct node *)node)->red; }
static int sentinel_of(const void *node) { return ((const struct node *)node)->sentinel; }

static const char *fault_of(const void *node)
{
    return ((const struct node *)node)->marked ? "is still marked" : NULL;
}

#define TREE(top, ...)                                                                             \
    (&(struct linfuzz_tree){.root = (top),                                                         \
                            .left = left_of,                                                       \
                            .right = right_of,                                                     \
                            .key = key_of,                                                         \
                            .is_red = is_red,                                                      \
                            .sentinel = sentinel_of,                                               \
                            __VA_ARGS__})
#define SEARCH_TREE(...) linfuzz_check_search_tree(TREE(__VA_ARGS__))
#define RED_BLACK(...) linfuzz_check_red_black(TREE(__VA_ARGS__))

static const json_t *drawn(const json_t *picture, int64_t id)
{
    return json_array_get(json_object_get(picture, "nodes"), (size_t)id);
}

static void sound_trees_pass_and_leave_no_picture(void **state)
{
    (void)state;
    shape_picture_reset();
    assert_null(RED_BLACK(NULL));
    assert_null(RED_BLACK(BLACK(0, RED(INT64_MIN, NULL, NULL), RED(INT64_MAX, NULL, NULL))));
    assert_null(RED_BLACK(RED(2, LEAF(1), LEAF(3)), .root_may_be_red = true, .size = &(size_t){3}));
    struct node *nil = LEAF(99);
    assert_null(RED_BLACK(BLACK(1, nil, RED(2, nil, nil)), .nil = nil));
    assert_null(shape_picture_json());
}

static void order_is_checked_against_every_ancestor(void **state)
{
    (void)state;
    assert_string_equal(SEARCH_TREE(BLACK(5, BLACK(2, NULL, LEAF(7)), LEAF(9))),
                        "node 7 breaks key order: it is in the left subtree of node 5");
    assert_string_equal(SEARCH_TREE(BLACK(5, NULL, BLACK(8, LEAF(5), NULL))),
                        "node 5 breaks key order: it is in the right subtree of node 5");
    assert_non_null(SEARCH_TREE(BLACK(INT64_MIN, LEAF(INT64_MIN), NULL)));
    assert_non_null(SEARCH_TREE(BLACK(INT64_MAX, NULL, LEAF(INT64_MAX))));
}

static void leaf_oriented_trees_route_ties_one_way(void **state)
{
    (void)state;
    struct node *ties_right = BLACK(2, LEAF(1), LEAF(2)), *ties_left = BLACK(1, LEAF(1), LEAF(2));
    assert_null(
        SEARCH_TREE(ties_right, .layout = LINFUZZ_TREE_LEAF_ORIENTED, .size = &(size_t){2}));
    assert_null(SEARCH_TREE(ties_left, .layout = LINFUZZ_TREE_LEAF_ORIENTED_TIES_LEFT));
    assert_non_null(SEARCH_TREE(ties_left, .layout = LINFUZZ_TREE_LEAF_ORIENTED));
    assert_non_null(SEARCH_TREE(ties_right, .layout = LINFUZZ_TREE_LEAF_ORIENTED_TIES_LEFT));
    assert_contains(SEARCH_TREE(BLACK(2, LEAF(1), NULL), .layout = LINFUZZ_TREE_LEAF_ORIENTED),
                    "node 2 has one child");
}

static void sentinels_lie_beyond_every_key(void **state)
{
    (void)state;
    struct node *low = NODE(.sentinel = -1, .right = BLACK(INT64_MIN, NULL, LEAF(INT64_MAX)));
    struct node *high = NODE(.sentinel = 1, .left = low, .right = NODE(.sentinel = 2));
    assert_null(SEARCH_TREE(high, .size = &(size_t){2}));
    high->sentinel = 3;
    assert_contains(SEARCH_TREE(high), "node inf2 breaks key order");
}

static void cycles_and_shared_nodes_end_the_walk(void **state)
{
    (void)state;
    for (enum linfuzz_tree_layout layout = 0; layout <= LINFUZZ_TREE_LEAF_ORIENTED_TIES_LEFT;
         layout++) {
        struct node *left_loop = BLACK(2, NULL, LEAF(3)), *right_loop = BLACK(2, LEAF(1), NULL);
        left_loop->left = left_loop;
        right_loop->right = right_loop;
        assert_contains(SEARCH_TREE(left_loop, .layout = layout), "cycle");
        assert_contains(SEARCH_TREE(right_loop, .layout = layout), "cycle");
        struct node *shared = LEAF(1);
        assert_contains(SEARCH_TREE(BLACK(2, shared, shared), .layout = layout), "node 1 breaks");
    }
    json_t *picture = shape_picture_json();
    assert_string_equal(text_at(drawn(picture, 2), "label"), "1 again");
    json_decref(picture);
}

static void optional_fields_fire(void **state)
{
    (void)state;
    struct node *child = LEAF(1), *root = BLACK(2, child, NULL);
    assert_string_equal(SEARCH_TREE(root, .parent = parent_of),
                        "node 1 has a wrong parent pointer: its parent is node 2");
    child->parent = root;
    assert_null(SEARCH_TREE(root, .parent = parent_of));
    assert_contains(SEARCH_TREE(root, .parent = parent_of, .root_parent = child), "it is the root");
    assert_string_equal(SEARCH_TREE(root, .size = &(size_t){3}),
                        "the tree holds 2 keys, and its size is 3");
    child->marked = true;
    assert_string_equal(SEARCH_TREE(root, .fault = fault_of), "node 1 is still marked");
    assert_contains(linfuzz_check_search_tree(&(struct linfuzz_tree){0}), "needs .left");
    assert_contains(linfuzz_check_red_black(&(struct linfuzz_tree){0}), "needs .is_red");
}

static void each_rule_of_colour_fires(void **state)
{
    (void)state;
    assert_string_equal(RED_BLACK(RED(1, NULL, NULL)), "node 1 is a red root");
    assert_contains(RED_BLACK(BLACK(2, LEAF(1), NULL)), "node 1 breaks equal black heights");
    assert_string_equal(RED_BLACK(BLACK(3, RED(2, RED(1, NULL, NULL), NULL), NULL)),
                        "node 1 is a red child of red node 2");

    json_t *picture = shape_picture_json();
    const json_t *root = drawn(picture, number_at(picture, "root"));
    const json_t *bad = drawn(picture, number_at(picture, "bad"));
    assert_string_equal(text_at(root, "color"), "black");
    assert_string_equal(text_at(drawn(picture, number_at(root, "left")), "label"), "2");
    assert_null(json_object_get(root, "right"));
    assert_string_equal(text_at(bad, "label"), "1");
    assert_string_equal(text_at(bad, "color"), "red");
    json_decref(picture);
}

enum { DEEP = 200000, SMALL_STACK = 256 * 1024 };

static void *check_search_tree(void *root) { return (void *)SEARCH_TREE(root); }

static const char *check_on_small_stack(struct node *root)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SMALL_STACK);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, &attributes, check_search_tree, root), 0);
    void *message;
    pthread_join(thread, &message);
    pthread_attr_destroy(&attributes);
    return message;
}

static void a_deep_tree_needs_no_stack_and_is_drawn_near_its_fault(void **state)
{
    (void)state;
    static struct node chain[DEEP];
    for (int i = 0; i < DEEP; i++)
        chain[i] = (struct node){.key = -i, .left = i + 1 < DEEP ? &chain[i + 1] : NULL};
    assert_null(check_on_small_stack(chain));
    assert_contains(RED_BLACK(chain), "the height of 200000 exceeds the bound of 35");

    chain[DEEP / 2].key = 7;
    assert_contains(check_on_small_stack(chain), "node 7 breaks key order");
    json_t *picture = shape_picture_json();
    assert_in_range(json_array_size(json_object_get(picture, "nodes")), 2, 127);
    assert_string_equal(text_at(drawn(picture, number_at(picture, "bad")), "label"), "7");
    json_decref(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_trees_pass_and_leave_no_picture),
        cmocka_unit_test(order_is_checked_against_every_ancestor),
        cmocka_unit_test(leaf_oriented_trees_route_ties_one_way),
        cmocka_unit_test(sentinels_lie_beyond_every_key),
        cmocka_unit_test(cycles_and_shared_nodes_end_the_walk),
        cmocka_unit_test(optional_fields_fire),
        cmocka_unit_test(each_rule_of_colour_fires),
        cmocka_unit_test(a_deep_tree_needs_no_stack_and_is_drawn_near_its_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
