/* The reduction must reach exactly the outcomes and verdicts of plain enumeration. Set
 * EXPLORE_FACTOR to try that many times more programs. */
#include "fuzz/engine/explore/bounds.h"
#include "fuzz/input/input.h"
#include "fuzz/input/random.h"
#include "tests/explore/random_program.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_PROGRAMS = 40 };

/* Plain enumeration of a program is given up after this many. */
#define MOST_EXECUTIONS "5000"

struct comparison {
    const char *worker, *input;
    unsigned preemptions, rare_events;
};

struct totals {
    unsigned compared;
    int64_t outcomes, plain_executions, reduced_executions;
    json_t *kinds;
};

static const char *build_worker(const char *source, const char *flag)
{
    const char *folder = temp_folder();
    assert_status(LINFUZZ("build", source, flag, "--variant", "none", "--out", folder), 0);
    return list_files(folder).items[0];
}

/* NULL if there are too many schedules. */
static json_t *take_census(const struct comparison *comparison, bool reduces)
{
    const char *path = scratch_path("census");
    struct words argv = {0};
    WORDS_ADD(&argv, comparison->worker, "linfuzz:explore", comparison->input, "--census",
              "--report", path, "--preemptions", format("%u", comparison->preemptions),
              "--rare-events", format("%u", comparison->rare_events));
    if (!reduces)
        WORDS_ADD(&argv, "--no-reduction", "--executions", MOST_EXECUTIONS);
    assert_status(run_process((struct process){.argv = argv.items}), 0);
    json_t *report = json_load_file(path, 0, NULL);
    assert_non_null(report);
    if (json_object_get(report, "complete"))
        return report;
    json_decref(report);
    return NULL;
}

static bool agrees(const struct comparison *comparison, struct totals *totals)
{
    json_t *plain = take_census(comparison, false);
    if (!plain)
        return true;
    json_t *reduced = take_census(comparison, true);
    json_t *outcomes = json_object_get(plain, "outcomes"), *unused;
    bool same = json_equal(outcomes, json_object_get(reduced, "outcomes"));
    const char *outcome;
    json_object_foreach(outcomes, outcome, unused)
        json_object_setn_new(totals->kinds, outcome, strcspn(outcome, " "), json_true());
    totals->compared++;
    totals->outcomes += (int64_t)json_object_size(outcomes);
    totals->plain_executions += number_at(plain, "executions");
    totals->reduced_executions += number_at(reduced, "executions");
    json_decref(plain);
    json_decref(reduced);
    return same;
}

static const char *write_input(const struct input *input)
{
    static uint8_t bytes[MAX_INPUT_SIZE];
    const char *path = scratch_path("program");
    write_file(path, bytes, input_encode(input, bytes));
    return path;
}

typedef void draw_fn(struct random *random, struct scenario *scenario, enum family family);

static void draw_instructions(struct random *random, struct scenario *scenario, enum family family)
{
    scenario->threads = PICK(random, 2, 2, 3, 3, 3, 4);
    for (struct op_list *list = scenario->lists; list < scenario->lists + scenario->threads;
         list++) {
        list->count = PICK(random, 1, 1, 1, 2);
        for (unsigned i = 0; i < list->count; i++) {
            unsigned shape = family + FAMILIES * random_below(random, MOST_INSTRUCTIONS);
            list->ops[i] = (struct input_op){0, (uint8_t)random_below(random, 200), (uint8_t)shape};
        }
    }
}

static void draw_set_ops(struct random *random, struct scenario *scenario, enum family family)
{
    draw_instructions(random, scenario, family);
    scenario->prefix = (struct op_list){.count = 1}; /* It inserts the first key. */
    for (struct op_list *list = scenario->lists; list < scenario->lists + scenario->threads; list++)
        for (unsigned i = 0; i < list->count; i++)
            list->ops[i] = (struct input_op){PICK(random, 0, 1, 2), PICK(random, 0, 0, 0, 1), 0};
}

/* Compares the two searches on random scenarios. `kinds` must be among the verdicts. */
static void compare(const char *worker, draw_fn *draw, enum family family, unsigned programs,
                    const char *const *kinds)
{
    static const unsigned bounds[] = {0, 1, 1, 2, 2, 3, ANY_PREEMPTIONS};
    static struct input input;
    const char *factor = getenv("EXPLORE_FACTOR");
    programs *= factor ? (unsigned)strtoul(factor, NULL, 10) : 1;
    struct totals totals = {.kinds = json_object()};
    for (unsigned seed = 0; seed < programs; seed++) {
        struct random random = {scramble(seed * FAMILIES + family)};
        input_decode(&input, NULL, 0);
        draw(&random, &input.scenario, family);
        input.schedule.settings.seed = seed;
        unsigned bound = bounds[random_below(&random, sizeof bounds / sizeof *bounds)];
        struct comparison comparison = {worker, write_input(&input), bound, PICK(&random, 0, 1, 2)};
        if (!agrees(&comparison, &totals))
            fail_msg("the outcomes of program %u differ under the bound %u", seed, bound);
    }
    print_message("%u programs, %ld outcomes; %ld executions reduced to %ld\n", totals.compared,
                  totals.outcomes, totals.plain_executions, totals.reduced_executions);
    assert_true(totals.compared >= programs / 2);
    assert_true(totals.reduced_executions < totals.plain_executions);
    for (; *kinds; kinds++)
        if (!json_object_get(totals.kinds, *kinds))
            fail_msg("no program ended with the verdict %s", *kinds);
    json_decref(totals.kinds);
}

static void compare_family(enum family family, const char *kind)
{
    static const char *worker;
    worker = worker ? worker : build_worker("tests/explore/random_program.c", "-UCLOSED");
    compare(worker, draw_instructions, family, USUAL_PROGRAMS, LIST("invariant", kind));
}

#define FAMILY_TEST(name, family, kind)                                                            \
    static void name(void **state)                                                                 \
    {                                                                                              \
        (void)state;                                                                               \
        compare_family(family, kind);                                                              \
    }

FAMILY_TEST(agrees_on_atomics, ATOMICS, "assertion")
FAMILY_TEST(agrees_on_locks, LOCKS, "deadlock")
FAMILY_TEST(agrees_on_conditions_and_semaphores, SIGNALS, "deadlock")
FAMILY_TEST(agrees_on_spin_loops, SPINS, NULL)
FAMILY_TEST(agrees_on_rcu, RCU, "use-after-free")
FAMILY_TEST(agrees_on_heap_addresses, HEAP, "use-after-free")
FAMILY_TEST(agrees_on_clocks_and_started_threads, PROCESS, "assertion")

static void agrees_on_closed_programs(void **state)
{
    (void)state;
    compare(build_worker("tests/explore/random_program.c", "-DCLOSED"), draw_instructions, ATOMICS,
            FAMILIES * USUAL_PROGRAMS,
            LIST("invariant", "assertion", "deadlock", "use-after-free"));
}

static void agrees_on_linearizability(void **state)
{
    (void)state;
    compare(build_worker("tests/explore/stale_set.c", "-UFIXED"), draw_set_ops, ATOMICS,
            USUAL_PROGRAMS, LIST("ok", "linearizability"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_on_atomics),
        cmocka_unit_test(agrees_on_locks),
        cmocka_unit_test(agrees_on_conditions_and_semaphores),
        cmocka_unit_test(agrees_on_spin_loops),
        cmocka_unit_test(agrees_on_rcu),
        cmocka_unit_test(agrees_on_heap_addresses),
        cmocka_unit_test(agrees_on_clocks_and_started_threads),
        cmocka_unit_test(agrees_on_closed_programs),
        cmocka_unit_test(agrees_on_linearizability),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
