/* Readers that stand inside a subtree while it changes. Built with the paper's updates, and with
 * the copying ones. */
#include "tests/trees/timeline.h"

#include "fuzz/input/random.h"
#include "targets/rp_rbtree/rp_node.h"
#include "tests/support/support.h"

#include <limits.h>

enum { KEYS = 24, NOTHING = 0 };

/* Bit k stands for key k, from 1 to KEYS. */
typedef uint32_t key_set;

enum reader_kind { LOOKUP, NEXT, PREV, FIRST, LAST, TRAVERSE, READER_KINDS };

enum change_kind { DIAG_LEFT, DIAG_RIGHT, ZIG_LEFT, ZIG_RIGHT, BY_CHILD, BY_COPY, CHANGE_KINDS };

/* What the recorded update did. The linker routes these calls through the wrappers below. */
static struct change {
    enum change_kind kind;
    const struct rp_node *top; /* Which it replaced. */
    unsigned replaced_at;
} changes[KEYS];
static unsigned change_count;

/* Loads from a top node after it was replaced, which only a reader that was inside can make. */
static unsigned long loads_inside[CHANGE_KINDS];

static void note_change(enum change_kind kind, const struct rp_node *top, unsigned replaced_at)
{
    changes[change_count++] = (struct change){kind, top, replaced_at};
}

typeof(rp_diag) __real_rp_diag, __real_rp_zig;
typeof(rp_remove_interior) __real_rp_remove_interior;

struct rp_node *__wrap_rp_diag(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side)
{
    struct rp_node *lifted = __real_rp_diag(tree, top, side);
    note_change(side == RP_LEFT ? DIAG_LEFT : DIAG_RIGHT, top, timeline_now());
    return lifted;
}

struct rp_node *__wrap_rp_zig(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side)
{
    struct rp_node *lifted = __real_rp_zig(tree, top, side);
    note_change(side == RP_LEFT ? ZIG_LEFT : ZIG_RIGHT, top, timeline_now());
    return lifted;
}

struct rp_place __wrap_rp_remove_interior(struct rp_rbtree *tree, struct rp_node *node,
                                          struct rp_node *successor)
{
    bool by_child = successor->parent == node;
    unsigned first_store = timeline_now() + 1;
    struct rp_place vacated = __real_rp_remove_interior(tree, node, successor);
    note_change(by_child ? BY_CHILD : BY_COPY, node, by_child ? timeline_now() : first_store);
    return vacated;
}

static void count_load(const rp_link *link)
{
    for (const struct change *change = changes; change < changes + change_count; change++)
        if (timeline_now() >= change->replaced_at &&
            (link == &change->top->child[RP_LEFT] || link == &change->top->child[RP_RIGHT]))
            loads_inside[change->kind]++;
}

struct reader {
    struct rp_rbtree *tree;
    enum reader_kind kind;
    int key;
    key_set allowed[2]; /* The answers before and after the update. */
    unsigned long wrong;
    key_set all_answers;
};

static key_set only(int64_t key) { return (key_set)1 << key; }

static void add_visit(void *context, int64_t key, int64_t value)
{
    key_set *visited = context;
    assert_true(only(key) > *visited);
    assert_int_equal(value, -key);
    *visited |= only(key);
}

static key_set answer_of_tree(const struct reader *reader)
{
    struct rp_entry entry = {.key = reader->key};
    key_set visited = NOTHING;
    switch (reader->kind) {
    case LOOKUP:
        return rp_lookup(reader->tree, reader->key, &entry.value) ? only(entry.key) : NOTHING;
    case NEXT:
        return rp_next(reader->tree, reader->key, &entry) ? only(entry.key) : NOTHING;
    case PREV:
        return rp_prev(reader->tree, reader->key, &entry) ? only(entry.key) : NOTHING;
    case FIRST:
        return rp_first(reader->tree, &entry) ? only(entry.key) : NOTHING;
    case LAST:
        return rp_last(reader->tree, &entry) ? only(entry.key) : NOTHING;
    default:
        rp_traverse(reader->tree, add_visit, &visited);
        return visited;
    }
}

static key_set lowest(key_set keys) { return keys & -keys; }

static key_set highest(key_set keys) { return keys ? only(31 - __builtin_clz(keys)) : NOTHING; }

static key_set answer_of_set(enum reader_kind kind, int key, key_set keys)
{
    const key_set answers[READER_KINDS] = {
        [LOOKUP] = keys & only(key),
        [NEXT] = lowest(keys & -only(key + 1)),
        [PREV] = highest(keys & (only(key) - 1)),
        [FIRST] = lowest(keys),
        [LAST] = highest(keys),
        [TRAVERSE] = keys,
    };
    return answers[kind];
}

static void read_once(void *context)
{
    struct reader *reader = context;
    key_set answer = answer_of_tree(reader);
    reader->wrong += answer != reader->allowed[0] && answer != reader->allowed[1];
    reader->all_answers |= answer;
}

static unsigned long wrong_answers(struct rp_rbtree *tree, key_set before, key_set after,
                                   bool ignore_waits)
{
    unsigned long wrong = 0;
    for (enum reader_kind kind = LOOKUP; kind < READER_KINDS; kind++) {
        for (int key = 1; key <= (kind < FIRST ? KEYS : 1); key++) {
            struct reader reader = {
                .tree = tree,
                .kind = kind,
                .key = key,
                .allowed = {answer_of_set(kind, key, before), answer_of_set(kind, key, after)}};
            timeline_explore(&(struct exploration){.reader = read_once,
                                                   .context = &reader,
                                                   .interruptions = kind == TRAVERSE ? 1 : UINT_MAX,
                                                   .ignore_waits = ignore_waits,
                                                   .on_load = count_load});
            wrong += reader.wrong;
        }
    }
    return wrong;
}

static unsigned long wrong_answers_over_random_updates(unsigned updates, bool ignore_waits)
{
    struct rp_rbtree *tree = rp_new();
    struct random random = {1};
    key_set keys = NOTHING;
    unsigned long wrong = 0;
    for (unsigned i = 0; i < updates; i++) {
        int64_t key = 1 + random_below(&random, KEYS);
        timeline_record();
        change_count = 0;
        assert_int_equal(keys & only(key) ? rp_remove(tree, key) : rp_insert(tree, key, -key),
                         RP_CHANGED);
        wrong += wrong_answers(tree, keys, keys ^ only(key), ignore_waits);
        keys ^= only(key);
    }
    rp_free(tree);
    return wrong;
}

static void a_reader_inside_each_change_sees_the_tree_before_or_after_it(void **state)
{
    (void)state;
    assert_int_equal(wrong_answers_over_random_updates(5000, false), 0);
    for (enum change_kind kind = 0; kind < CHANGE_KINDS; kind++)
        assert_true(loads_inside[kind] > 0);
}

static void only_the_papers_updates_need_to_wait_for_readers(void **state)
{
    (void)state;
#ifdef COPYING_UPDATES
    assert_int_equal(wrong_answers_over_random_updates(500, true), 0);
#else
    assert_true(wrong_answers_over_random_updates(500, true) > 0);
#endif
}

/* The successor of 1 is 2, then still 2, then 4. */
static void next_is_not_linearizable(void **state)
{
    (void)state;
    struct reader reader = {.tree = rp_new(), .kind = NEXT, .key = 1};
    const int64_t keys[] = {1, 3, 4, 2, 5};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        rp_insert(reader.tree, keys[i], -keys[i]);
    timeline_record();
    rp_remove(reader.tree, 3);
    rp_remove(reader.tree, 2);
    timeline_explore(
        &(struct exploration){.reader = read_once, .context = &reader, .interruptions = UINT_MAX});
    assert_int_equal(reader.all_answers, only(2) | only(3) | only(4));
    rp_free(reader.tree);
}

static int forget_earlier_updates(void **state)
{
    (void)state;
    timeline_record();
    change_count = 0;
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reader_inside_each_change_sees_the_tree_before_or_after_it),
        cmocka_unit_test(only_the_papers_updates_need_to_wait_for_readers),
        cmocka_unit_test_setup(next_is_not_linearizable, forget_earlier_updates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
