#include "fuzz/input/edit.h"
#include "fuzz/input/mutate.h"
#include "fuzz/input/plan.h"
#include "tests/support/support.h"

#include <string.h>

static struct input input, other;
static uint8_t bytes[MAX_INPUT_SIZE], again[MAX_INPUT_SIZE];

static void assert_valid_and_stable(void)
{
    assert_in_range(input.scenario.threads, MIN_THREADS, MAX_THREADS);
    assert_in_range(input.scenario.prefix.count, 0, MAX_PREFIX_OPS);
    for (unsigned t = 0; t < input.scenario.threads; t++)
        assert_in_range(input.scenario.lists[t].count, 0, MAX_THREAD_OPS);
    size_t size = input_encode(&input, bytes);
    input_decode(&other, bytes, size);
    assert_int_equal(input_encode(&other, again), size);
    assert_memory_equal(bytes, again, size);
}

static void any_bytes_decode(void **state)
{
    (void)state;
    static uint8_t noise[2 * MAX_INPUT_SIZE];
    struct random random = {1};
    for (unsigned round = 0; round < 3000; round++) {
        size_t size = round % 100 ? random_below(&random, 400) : sizeof noise;
        for (size_t i = 0; i < size; i++)
            noise[i] = (uint8_t)(random_next(&random) >> (round % 2 ? 56 : 60));
        input_decode(&input, noise, size);
        assert_valid_and_stable();
    }
}

static void mutants_survive_encoding(void **state)
{
    (void)state;
    static struct input mate;
    struct mutator mutator = {.random = {2}, .max_threads = MAX_THREADS};
    input_decode(&input, NULL, 0);
    input_decode(&mate, NULL, 0);
    unsigned thread_counts = 0;
    for (unsigned round = 0; round < 30000; round++) {
        mutate_input(&mutator, &input);
        if (round % 7 == 0)
            cross_inputs(&mutator, &input, &mate);
        if (round % 50 == 0)
            input_copy(&mate, &input);
        assert_valid_and_stable();
        thread_counts |= 1U << input.scenario.threads;
    }
    assert_int_equal(thread_counts, 0x1fc);
}

static void the_largest_input_fits(void **state)
{
    (void)state;
    input_decode(&input, NULL, 0);
    input.scenario.threads = MAX_THREADS;
    input.scenario.prefix.count = MAX_PREFIX_OPS;
    for (unsigned t = 0; t < MAX_THREADS; t++)
        input.scenario.lists[t].count = MAX_THREAD_OPS;
    for (unsigned i = 0; i < MAX_CHOICES; i++)
        input.schedule.choices[input.schedule.choice_count++] =
            (struct choice){.index = (uint16_t)i};
    assert_in_range(input_encode(&input, bytes), 1, MAX_INPUT_SIZE);
    assert_valid_and_stable();
}

/* The example of docs/input-format.md, with an unknown record and an unknown kind of choice. */
static const uint8_t version_1[] = {'L', 'F', 'Z', 1, 8, 3,   0,  0, 0, 0, 3,  1,  0,
                                    0,   1,   3,   0, 1, 0,   13, 2, 9, 9, 10, 12, 0,
                                    0,   1,   6,   0, 1, 200, 0,  1, 0, 0, 1};

static bool unused_operation(void *self, int64_t key) { return self && key; }

static void version_1_keeps_its_meaning(void **state)
{
    (void)state;
    static struct vocabulary vocabulary;
    static struct plan plan;
    const struct linfuzz_adapter set = {.kind = LINFUZZ_KIND_SET,
                                        .insert = unused_operation,
                                        .remove = unused_operation,
                                        .contains = unused_operation};
    input_decode(&input, version_1, sizeof version_1);
    vocabulary_init(&vocabulary, &set);
    plan_build(&plan, &vocabulary, &input.scenario);
    const struct planned_op expected[] = {
        {1, 0, OP_INSERT, 0}, {1, 0, OP_REMOVE, 0}, {2, 0, OP_INSERT, 1}};
    assert_int_equal(plan.starts[plan.threads], 3);
    for (unsigned i = 0; i < 3; i++) {
        assert_int_equal(plan.ops[i].kind, expected[i].kind);
        assert_int_equal(plan.ops[i].key, expected[i].key);
        assert_int_equal(plan.ops[i].thread, expected[i].thread);
    }
    assert_int_equal(input.schedule.choice_count, 1);
    const struct choice choice = {.segment = 1, .index = 6, .value = 1};
    assert_memory_equal(input.schedule.choices, &choice, sizeof choice);
}

static void keys_stay_in_range_and_reach_its_ends(void **state)
{
    (void)state;
    static struct vocabulary vocabulary;
    const int64_t ranges[][2] = {
        {1, 1 << 30}, {INT64_MIN, INT64_MAX}, {0, 3}, {-9, -9}, {1000, 5000}};
    for (size_t r = 0; r < sizeof ranges / sizeof *ranges; r++) {
        struct linfuzz_adapter set = {
            .kind = LINFUZZ_KIND_SET, .key_min = ranges[r][0], .key_max = ranges[r][1]};
        vocabulary_init(&vocabulary, &set);
        for (unsigned byte = 0; byte < 256; byte++)
            assert_true(vocabulary.keys[byte] >= set.key_min &&
                        vocabulary.keys[byte] <= set.key_max);
        assert_int_equal(vocabulary.keys[SMALL_KEYS], set.key_min);
        assert_int_equal(vocabulary.keys[SMALL_KEYS + 1], set.key_max);
    }
}

static bool unused_take(void *self, int64_t *value) { return self && value; }

static void plans_keep_to_roles_and_distinct_values(void **state)
{
    (void)state;
    static struct vocabulary vocabulary;
    static struct plan plan;
    struct mutator mutator = {.random = {3}, .max_threads = MAX_THREADS};
    for (unsigned round = 0; round < 4000; round++) {
        struct linfuzz_adapter queue = {.kind = LINFUZZ_KIND_QUEUE,
                                        .enqueue = unused_operation,
                                        .dequeue = unused_take,
                                        .producers = round % 3,
                                        .consumers = round / 3 % 3};
        vocabulary_init(&vocabulary, &queue);
        generate_scenario(&mutator, &input.scenario);
        plan_build(&plan, &vocabulary, &input.scenario);
        unsigned adders = 0, takers = 1U << plan.readback_thread;
        int64_t last_value = 0;
        for (const struct planned_op *op = plan.ops; op < plan.ops + plan.starts[plan.threads];
             op++) {
            *(op->kind == OP_ADD ? &adders : &takers) |= 1U << op->thread;
            if (op->kind == OP_ADD)
                assert_int_equal(op->key, ++last_value);
        }
        assert_in_range(__builtin_popcount(adders), 0,
                        queue.producers ? queue.producers : MAX_THREADS);
        assert_in_range(__builtin_popcount(takers), 1,
                        queue.consumers ? queue.consumers : MAX_THREADS);
    }
}

static void choices_move_with_their_operations(void **state)
{
    (void)state;
    input_decode(&input, version_1, sizeof version_1);
    insert_op(&input, 0, 0, (struct input_op){0});
    assert_int_equal(input.schedule.choices[0].segment, 2);
    remove_ops(&input, 0, 0, 1);
    assert_int_equal(input.schedule.choices[0].segment, 1);
    assert_int_equal(input.schedule.choices[0].index, 6);
    remove_ops(&input, 0, 0, 1);
    assert_int_equal(input.schedule.choice_count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_bytes_decode),
        cmocka_unit_test(mutants_survive_encoding),
        cmocka_unit_test(the_largest_input_fits),
        cmocka_unit_test(version_1_keeps_its_meaning),
        cmocka_unit_test(keys_stay_in_range_and_reach_its_ends),
        cmocka_unit_test(plans_keep_to_roles_and_distinct_values),
        cmocka_unit_test(choices_move_with_their_operations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
