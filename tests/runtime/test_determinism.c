/* An execution is a pure function of its input: in one process, in another, and in both builds. */
#include "cli/error.h"
#include "fuzz/input/mutate.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGEST_LENGTH = 16, LINE_LENGTH = 2 * DIGEST_LENGTH + 2 };

static struct input input;
static uint8_t bytes[MAX_INPUT_SIZE];

struct lists {
    const char *forwards, *backwards;
};

static FILE *create_file(const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file)
        die("cannot write %s: %m", path);
    return file;
}

/* Plain writes: the command's own would wait for the disk ten thousand times. */
static const char *save(const char *folder, unsigned number, size_t size)
{
    const char *path = format("%s/%u", folder, number);
    FILE *file = create_file(path);
    fwrite(bytes, 1, size, file);
    assert_int_equal(fclose(file), 0);
    return path;
}

static const char *write_list(const char *folder, const char *name, unsigned count, bool backwards)
{
    const char *path = path_join(folder, name);
    FILE *file = create_file(path);
    for (unsigned i = 0; i < count; i++)
        fprintf(file, "%s/%u%c", folder, backwards ? count - 1 - i : i, '\0');
    assert_int_equal(fclose(file), 0);
    return path;
}

/* One in four is noise, and the rest come from the mutator. */
static struct lists random_inputs(unsigned count)
{
    const char *folder = temp_folder();
    struct mutator mutator = {.random = {7}, .max_threads = MAX_THREADS};
    input_decode(&input, NULL, 0);
    for (unsigned i = 0; i < count; i++) {
        size_t size = random_below(&mutator.random, 64);
        for (size_t at = 0; at < size; at++)
            bytes[at] = (uint8_t)random_below(&mutator.random, i % 8 ? 256 : 16);
        mutate_input(&mutator, &input);
        save(folder, i, i % 4 ? input_encode(&input, bytes) : size);
    }
    return (struct lists){write_list(folder, "forwards", count, false),
                          write_list(folder, "backwards", count, true)};
}

static const char *digests(const char *target, const char *variant, const char *list)
{
    const char *folder = temp_folder(), *output = path_join(folder, "digests");
    struct run build = LINFUZZ("build", target, "--variant", variant, "--out", folder);
    assert_status(build, 0);
    const char *executable = format("%.*s", (int)strcspn(build.output, "\n"), build.output);
    assert_status(RUN(executable, "linfuzz:digests", list, "--output", output), 0);
    return read_file(output, NULL);
}

static void assert_repeatable(const char *target, unsigned count)
{
    struct lists lists = random_inputs(count);
    const char *fast = digests(target, "none", lists.forwards);
    const char *reversed = digests(target, "none", lists.backwards);
    const char *sanitized = digests(target, "thread", lists.forwards);
    assert_int_equal(strlen(fast), count * LINE_LENGTH);
    unsigned changes = 0;
    for (size_t i = 0; i < count; i++) {
        const char *line = fast + i * LINE_LENGTH;
        assert_memory_equal(line, line + DIGEST_LENGTH + 1, DIGEST_LENGTH);
        assert_memory_equal(line, reversed + (count - 1 - i) * LINE_LENGTH, LINE_LENGTH);
        assert_memory_equal(line, sanitized + i * LINE_LENGTH, LINE_LENGTH);
        changes += i && memcmp(line, line - LINE_LENGTH, DIGEST_LENGTH) != 0;
    }
    assert_in_range(changes, count / 3, count);
}

static void the_efrb_tree_repeats(void **state)
{
    (void)state;
    assert_repeatable("efrb_bst", 10000);
}

static void locks_and_spin_loops_repeat(void **state)
{
    (void)state;
    assert_repeatable("rp_rbtree_epoch", 1500);
}

/* Stored inputs name a strategy and a seed, so what each does is fixed for good. */
static void strategies_keep_their_meaning(void **state)
{
    (void)state;
    enum { SEEDS = 16, COUNT = STRATEGY_KINDS * SEEDS };
    static const uint64_t released[STRATEGY_KINDS] = {
        0xf8e09aebeea98b64, 0xc12f605e2f41087b, 0xa04b316c3fe79548, 0xf6a0d1d51fd399c4,
        0x301fe83ab13e1492, 0x26e2e67e8d35e55e, 0xd761cdcd6849c1b5};
    const char *folder = temp_folder();
    input_decode(&input, NULL, 0);
    input.scenario.threads = 3;
    for (unsigned t = 0; t < 3; t++) {
        input.scenario.lists[t].count = 3;
        for (uint8_t i = 0; i < 3; i++)
            input.scenario.lists[t].ops[i] = (struct input_op){.kind = (uint8_t)((t + i) % 2)};
    }
    for (unsigned i = 0; i < COUNT; i++) {
        input.schedule.settings = (struct settings){.strategy = (uint8_t)(i / SEEDS),
                                                    .depth = i % 8,
                                                    .reuse = i % 3,
                                                    .spurious = i / 2 % 3,
                                                    .plain = i % 5 == 0,
                                                    .length = 40,
                                                    .seed = i};
        save(folder, i, input_encode(&input, bytes));
    }
    const char *lines =
        digests("tests/runtime/fixed_stack.c", "none", write_list(folder, "list", COUNT, false));
    for (size_t strategy = 0; strategy < STRATEGY_KINDS; strategy++) {
        uint64_t folded = 0;
        for (size_t seed = 0; seed < SEEDS; seed++)
            folded = scramble(folded +
                              strtoull(lines + (strategy * SEEDS + seed) * LINE_LENGTH, NULL, 16));
        assert_int_equal(folded, released[strategy]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_efrb_tree_repeats),
        cmocka_unit_test(locks_and_spin_loops_repeat),
        cmocka_unit_test(strategies_keep_their_meaning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
