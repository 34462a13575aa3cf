#include "fuzz/input/random.h"
#include "oracles/traversal.h"
#include "tests/support/support.h"

#define INSERT(from, to, number, with)                                                             \
    {from, to, .kind = OP_INSERT, .key = (number), .value = (with), .ok = true}
#define REMOVE(from, to, number) {from, to, .kind = OP_REMOVE, .key = (number), .ok = true}
#define STEP(from, to, what, number, found)                                                        \
    {from, to, .kind = (what), .key = (number), .result = (found), .ok = (found) != 0}
#define TRAVERSE(from, to, count) {from, to, .kind = OP_TRAVERSE, .result = (count), .ok = true}
#define VISITS(...) ((struct visit[]){__VA_ARGS__})
#define JUDGE(seen, ...)                                                                           \
    judge(&(struct history){.ops = (struct op[]){__VA_ARGS__},                                     \
                            .count = sizeof((struct op[]){__VA_ARGS__}) / sizeof(struct op),       \
                            .visits = (seen)})

static struct traversal_checker *checker;
static struct traversal_fault fault;

/* "" if the history keeps the guarantees. */
static const char *judge(const struct history *history)
{
    static char text[256];
    enum verdict verdict = traversal_check(checker, history, &fault);
    assert_int_not_equal(verdict, VERDICT_UNKNOWN);
    if (verdict == VERDICT_OK)
        return "";
    traversal_describe(history, &fault, text, sizeof text);
    return text;
}

#define ONE_AND_TWO INSERT(1, 2, 1, 10), INSERT(3, 4, 2, 20)

static void each_guarantee_fires(void **state)
{
    (void)state;
    assert_string_equal(JUDGE(VISITS({1, 10}, {2, 20}), ONE_AND_TWO, TRAVERSE(5, 6, 2)), "");
    assert_string_equal(JUDGE(VISITS({1, 10}), ONE_AND_TWO, TRAVERSE(5, 6, 1)),
                        "traverse() skipped key 2, which was present throughout");
    assert_int_equal(fault.culprit, 2);
    assert_int_equal(fault.witness, 1);
    assert_contains(JUDGE(VISITS({1, 10}, {1, 10}), ONE_AND_TWO, TRAVERSE(5, 6, 2)), "key 1 twice");
    assert_contains(JUDGE(VISITS({2, 20}, {1, 10}), ONE_AND_TWO, TRAVERSE(5, 6, 2)),
                    "key 1 after key 2");
    assert_contains(JUDGE(VISITS({1, 10}, {2, 10}), ONE_AND_TWO, TRAVERSE(5, 6, 2)),
                    "key 2 with value 10");
    assert_contains(JUDGE(VISITS({7, 0}), TRAVERSE(5, 6, 1)), "key 7, which was absent");
    assert_contains(JUDGE(NULL, ONE_AND_TWO, STEP(5, 6, OP_NEXT, 1, 1)), "not above");
    assert_contains(JUDGE(NULL, ONE_AND_TWO, STEP(5, 6, OP_PREV, 1, 2)), "not below");
    assert_contains(JUDGE(NULL, ONE_AND_TWO, STEP(5, 6, OP_PREV, 3, 1)), "prev(3) skipped key 2");
    assert_contains(JUDGE(NULL, ONE_AND_TWO, STEP(5, 6, OP_NEXT, 1, 0)), "next(1) skipped key 2");
}

static void a_changing_key_may_be_seen_or_not(void **state)
{
    (void)state;
    assert_string_equal(JUDGE(NULL, ONE_AND_TWO, STEP(4, 6, OP_NEXT, 1, 0)), "");
    assert_string_equal(JUDGE(NULL, ONE_AND_TWO, STEP(5, 6, OP_NEXT, 1, 0), REMOVE(6, 7, 2)), "");
    assert_string_equal(JUDGE(NULL, INSERT(1, OP_PENDING, 2, 0), STEP(5, 6, OP_NEXT, 1, 2),
                              STEP(7, 8, OP_NEXT, 1, 0)),
                        "");
    /* 3 is never the successor of 1, and is a fair answer all the same. */
    assert_string_equal(JUDGE(NULL, ONE_AND_TWO, INSERT(5, 6, 3, 30), STEP(7, 12, OP_NEXT, 1, 3),
                              REMOVE(8, 9, 3), REMOVE(10, 11, 2)),
                        "");
}

static void a_value_ends_with_its_remove(void **state)
{
    (void)state;
    assert_string_equal(JUDGE(VISITS({1, 10}), INSERT(1, 2, 1, 10), REMOVE(3, 7, 1),
                              INSERT(5, 6, 1, 11), TRAVERSE(7, 8, 1)),
                        "");
    assert_contains(JUDGE(VISITS({1, 10}), INSERT(1, 2, 1, 10), REMOVE(3, 4, 1),
                          INSERT(5, 6, 1, 11), TRAVERSE(7, 8, 1)),
                    "with value 10");
}

enum { KEYS = 6, MOST_OPS = 100 };

/* A map on which operation i takes effect at time 100 + 10 i. */
struct simulation {
    struct op ops[MOST_OPS];
    struct visit visits[MOST_OPS * KEYS];
    int64_t values[MOST_OPS + 1][KEYS + 1]; /* Before each operation; 0 if absent. */
    struct history history;
    struct random random;
};

static void simulate_updates(struct simulation *world, unsigned count)
{
    world->history = (struct history){.ops = world->ops, .count = count, .visits = world->visits};
    for (unsigned i = 0; i < count; i++) {
        static const uint8_t kinds[] = {OP_INSERT, OP_INSERT, OP_REMOVE,  OP_REMOVE,
                                        OP_NEXT,   OP_PREV,   OP_TRAVERSE};
        struct op *op = &world->ops[i];
        *op = (struct op){.call_time = 100 + 10 * i - random_below(&world->random, 25),
                          .return_time = 100 + 10 * i + random_below(&world->random, 25),
                          .key = 1 + random_below(&world->random, KEYS),
                          .kind = kinds[random_below(&world->random, sizeof kinds)]};
        for (unsigned key = 1; key <= KEYS; key++)
            world->values[i + 1][key] = world->values[i][key];
        int64_t *value = &world->values[i + 1][op->key];
        op->ok = op->kind == (*value ? OP_REMOVE : OP_INSERT);
        if (op->ok)
            *value = op->value = op->kind == OP_INSERT ? 1 + i : 0;
    }
}

/* Reads each key at a moment of its own within the call, and gets key `spoilt` wrong. */
static void simulate_reader(struct simulation *world, struct op *op, int64_t spoilt)
{
    op->value = (int64_t)world->history.visit_count;
    for (int64_t key = 1; key <= KEYS; key++) {
        uint64_t time = op->call_time +
                        random_below(&world->random, (unsigned)(op->return_time - op->call_time));
        size_t done = time < 100 ? 0 : (time - 100) / 10 + 1;
        int64_t value =
            world->values[done < world->history.count ? done : world->history.count][key];
        if ((value != 0) == (key == spoilt))
            continue;
        if (op->kind == OP_TRAVERSE) {
            world->visits[world->history.visit_count++] = (struct visit){key, value};
            op->result++;
        } else if (op->kind == OP_NEXT ? key > op->key && !op->ok : key < op->key) {
            op->result = key;
            op->ok = true;
        }
    }
}

static bool changes_during(const struct history *history, int64_t key, const struct op *reader)
{
    for (const struct op *op = history->ops; op < history->ops + history->count; op++)
        if ((op->kind == OP_INSERT || op->kind == OP_REMOVE) && op->ok && op->key == key &&
            op->call_time <= reader->return_time && op->return_time >= reader->call_time)
            return true;
    return false;
}

static bool covers(const struct op *reader, int64_t key)
{
    if (reader->kind == OP_NEXT)
        return key > reader->key && (!reader->ok || key <= reader->result);
    return reader->kind == OP_TRAVERSE || (key < reader->key && key >= reader->result);
}

static void random_histories_are_rejected_exactly_for_a_wrong_stable_key(void **state)
{
    (void)state;
    static struct simulation world = {.random = {1}};
    struct traversal_checker *keys_only = traversal_checker_new(false);
    unsigned rejected = 0;
    for (unsigned round = 0; round < 50000; round++) {
        unsigned count = 1 + random_below(&world.random, round % 10 ? 20 : MOST_OPS);
        simulate_updates(&world, count);
        const struct op *victim = &world.ops[random_below(&world.random, count)];
        int64_t spoilt = round % 2 ? 1 + random_below(&world.random, KEYS) : 0;
        bool broken = false;
        for (struct op *op = world.ops; op < world.ops + count; op++) {
            if (op->kind == OP_INSERT || op->kind == OP_REMOVE)
                continue;
            simulate_reader(&world, op, op == victim ? spoilt : 0);
            broken |= op == victim && spoilt && covers(op, spoilt) &&
                      !changes_during(&world.history, spoilt, op);
        }
        assert_int_equal(traversal_check(spoilt ? keys_only : checker, &world.history, &fault),
                         broken ? VERDICT_FINDING : VERDICT_OK);
        assert_true(!broken || (&world.ops[fault.culprit] == victim && fault.key == spoilt));
        rejected += broken;
    }
    assert_true(rejected > 1000);
    traversal_checker_free(keys_only);
}

/* Every `next` passes over all the removed keys, so looking at each would take 10^10 steps. */
static void a_long_history_is_judged(void **state)
{
    (void)state;
    enum { ROUNDS = 100000 };
    static struct op ops[3 * ROUNDS];
    for (uint64_t i = 0; i < ROUNDS; i++) {
        ops[3 * i] = (struct op)INSERT(6 * i, 6 * i + 1, (int64_t)i + 1, 0);
        ops[3 * i + 1] = (struct op)REMOVE(6 * i + 2, 6 * i + 3, (int64_t)i + 1);
        ops[3 * i + 2] = (struct op)STEP(6 * i + 4, 6 * i + 5, OP_NEXT, 0, 0);
    }
    struct history history = {.ops = ops, .count = 3 * ROUNDS};
    assert_string_equal(judge(&history), "");
    ops[3 * ROUNDS - 2].ok = false;
    assert_contains(judge(&history), "skipped key 100000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_guarantee_fires),
        cmocka_unit_test(a_changing_key_may_be_seen_or_not),
        cmocka_unit_test(a_value_ends_with_its_remove),
        cmocka_unit_test(random_histories_are_rejected_exactly_for_a_wrong_stable_key),
        cmocka_unit_test(a_long_history_is_judged),
    };
    checker = traversal_checker_new(true);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    traversal_checker_free(checker);
    return failed;
}
