/* `linfuzz stress` from the outside. Real threads repeat no schedule, so each fault here either
 * shows in every schedule, or has a bound of rounds far above what it needs. */
#include "tests/support/support.h"

#define KINDS "tests/stress/programs/kinds.c"
#define FAULTS "tests/stress/programs/faults.c"
#define HANDOVER "tests/stress/programs/handover.c"
#define RCU_CELL "tests/stress/programs/rcu_cell.c"
#define TSAN "--sanitizer", "thread"
#define PLENTY "100000"

#define STRESS(rounds, ...)                                                                        \
    LINFUZZ("stress", "--json", "--no-reproduce", "--seed", "1", "--out", temp_folder(),           \
            "--rounds", rounds, __VA_ARGS__)

static void expect_finding(struct run run, const char *kind, const char *explanation)
{
    assert_status(run, 1);
    assert_string_equal(text_at(run.json, "kind"), kind);
    assert_contains(read_file(path_join(text_at(run.json, "finding"), "report.txt"), NULL),
                    explanation);
}

static const char *const kinds[] = {"-DSET",    "-DMAP",   "-DQUEUE", "-DSTACK",
                                    "-DPQUEUE", "-DDEQUE", "-DMODEL"};

/* The program has a pool of 1,000 entries, and asserts its roles and its key range. */
static void every_kind_passes_within_its_declared_limits(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        struct run run = STRESS("150", KINDS, kinds[i]);
        assert_status(run, 0);
        assert_int_equal(number_at(run.json, "executions"), 150);
        assert_true(number_at(run.json, "operations") > 1000);
    }
    assert_status(STRESS("150", KINDS, "-DQUEUE", "-DCAPACITY=3", TSAN), 0);
}

static void every_kind_is_judged(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        expect_finding(STRESS(PLENTY, KINDS, kinds[i], "-DFORGETFUL"), "linearizability", "<==");
}

static void a_long_life_that_outruns_a_pool_says_so(void **state)
{
    (void)state;
    expect_finding(STRESS(PLENTY, KINDS, "-DSET", "--lifetime", "1000000"), "assertion",
                   "--lifetime 900");
}

static void threads_may_outnumber_the_cores_and_the_default_maximum(void **state)
{
    (void)state;
    struct run run = STRESS("20", KINDS, "-DSET", "--threads", "40");
    assert_status(run, 0);
    assert_int_equal(number_at(run.json, "threads"), 40);
    assert_status(STRESS("20", KINDS, "-DSET", "--threads", "1"), 0);
}

static void each_structure_starts_with_fresh_statics(void **state)
{
    (void)state;
    assert_status(STRESS("20", FAULTS), 0);
}

static void each_way_to_fail_is_a_finding(void **state)
{
    (void)state;
    static const struct {
        const char *fault, *sanitizer, *kind, *explanation;
    } cases[] = {
        {"break_invariant", "none", "invariant", "the count is far too high"},
        {"fail_assert", "none", "assertion", "in fail_assert"},
        {"follow_null", "none", "crash", "in follow_null"},
        {"follow_null", "thread", "crash", "in follow_null"},
        {"overflow_stack", "none", "crash", "in overflow_stack"},
        {"call_exit", "none", "crash", "exited with status 0"},
        {"leak", "none", "leak", "in leak"},
        {"use_after_free", "none", "use-after-free", "in use_after_free"},
        {"use_after_free", "thread", "use-after-free", "Freed (T1)"},
        {"free_twice", "none", "double-free", "in free_twice"},
        {"free_twice", "thread", "double-free", "in free_twice"},
        {"count_plainly", "thread", "data-race", "in count_plainly"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_finding(STRESS("100", FAULTS, format("-DFAULT=%s", cases[i].fault), "--sanitizer",
                              cases[i].sanitizer),
                       cases[i].kind, cases[i].explanation);
}

static void a_hang_shows_where_each_thread_is(void **state)
{
    (void)state;
    struct run run = STRESS("1", FAULTS, "-DFAULT=lock_crosswise", "--patience", "1");
    expect_finding(run, "deadlock", "Stuck in run (T0)");
    expect_finding(run, "deadlock", "Stuck in run (T1)");
    expect_finding(run, "deadlock", "in lock_crosswise");
    expect_finding(STRESS("1", FAULTS, "-DFAULT=spin_for_ever", "--patience", "0.5", TSAN),
                   "livelock", "in spin_for_ever");
}

static void fences_volatile_and_assembly_raise_no_false_race(void **state)
{
    (void)state;
    expect_finding(STRESS("100", HANDOVER, TSAN), "data-race", "message == 42");
    for (const char *const *means = LIST("fenced", "volatile", "assembly"); *means; means++) {
        struct run run = STRESS("10", HANDOVER, TSAN, format("-DPUBLISH=publish_%s", *means),
                                format("-DAWAIT=await_%s", *means));
        assert_status(run, 0);
        if (equal(*means, "fenced"))
            assert_contains(run.errors, "ThreadSanitizer ignores fences");
    }
}

static void a_race_beside_a_prebuilt_library_is_undecided(void **state)
{
    (void)state;
    const char *object = path_join(temp_folder(), "library.o");
    const char *source = temp_file("library.c", "static _Atomic int flag;\n"
                                                "void library_publish(void) { flag = 1; }\n"
                                                "void library_await(void) { while (!flag); }\n");
    assert_status(RUN("clang-19", "-c", source, "-o", object), 0);
    struct run run =
        STRESS("100", HANDOVER, object, TSAN, "-DPUBLISH=library_publish", "-DAWAIT=library_await");
    assert_status(run, 3);
    assert_contains(text_at(run.json, "message"), "prebuilt library_");
}

static void thread_sanitizer_understands_the_real_liburcu(void **state)
{
    (void)state;
    for (const char *const *flavour = LIST("memb", "qsbr", "bp"); *flavour; flavour++)
        assert_status(STRESS("10", RCU_CELL, TSAN, format("-DFLAVOUR=%s", *flavour)), 0);
    assert_status(STRESS("10", RCU_CELL, TSAN, "-D_LGPL_SOURCE"), 0);
    assert_status(STRESS(PLENTY, RCU_CELL, TSAN, "-DHASTY"), 1);
}

static void the_targets_names_clash_with_none_of_ours(void **state)
{
    (void)state;
    const char *names = temp_file("names.c", "int judge_new, json_object, life_run, give_up;\n"
                                             "int main(void) { return 9; }\n");
    expect_finding(STRESS(PLENTY, KINDS, names, "-DFORGETFUL"), "linearizability", "pop()");
}

static void bundled_structures_pass_and_their_defects_do_not(void **state)
{
    (void)state;
    for (const char *const *name = LIST("efrb_bst", "rp_rbtree", "nlp_rbtree", "flag_heap"); *name;
         name++)
        assert_status(STRESS("25", *name, TSAN), 0);
    expect_finding(STRESS(PLENTY, "nlp_rbtree:absent-uncle-recolour"), "invariant",
                   "The structure");
    assert_status(STRESS(PLENTY, "flag_heap:child-bound"), 1);
}

static void a_race_keeps_its_history_and_gets_a_reproducer(void **state)
{
    (void)state;
    /* Real threads do not repeat, and not every failing part is enough for the fuzzer. */
    const char *reproducer = "";
    for (unsigned seed = 1; seed <= 8 && !*reproducer; seed++) {
        struct run run =
            LINFUZZ("stress", "efrb_bst:delete-true-after-backtrack", "--json", "--seed",
                    format("%u", seed), "--rounds", PLENTY, "--out", temp_folder());
        expect_finding(run, "linearizability", "The longest order that works");
        const char *folder = text_at(run.json, "finding");
        assert_status(LINFUZZ("check", path_join(folder, "history.jsonl")), 1);
        assert_true(is_file(path_join(folder, "seeds/part")));
        reproducer = text_at(run.json, "reproducer");
    }
    assert_status(LINFUZZ("replay", reproducer), 1);
}

static void bad_calls_are_refused(void **state)
{
    (void)state;
    assert_refused(LINFUZZ("stress", "no_such_target"), "no_such_target");
    assert_refused(LINFUZZ("stress", "efrb_bst", "--threads", "0"), "--threads");
    assert_refused(LINFUZZ("stress", "efrb_bst", "--threads", "100000"), "--threads");
    assert_refused(LINFUZZ("stress", FAULTS, "--out", path_join(temp_file("file", ""), "out")),
                   "cannot make the folder");
    const char *incomplete = temp_file("incomplete.c", "#include <linfuzz.h>\n"
                                                       "LINFUZZ_STACK(.name = \"incomplete\");\n");
    assert_refused(STRESS("1", incomplete), ".create");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_passes_within_its_declared_limits),
        cmocka_unit_test(every_kind_is_judged),
        cmocka_unit_test(a_long_life_that_outruns_a_pool_says_so),
        cmocka_unit_test(threads_may_outnumber_the_cores_and_the_default_maximum),
        cmocka_unit_test(each_structure_starts_with_fresh_statics),
        cmocka_unit_test(each_way_to_fail_is_a_finding),
        cmocka_unit_test(a_hang_shows_where_each_thread_is),
        cmocka_unit_test(fences_volatile_and_assembly_raise_no_false_race),
        cmocka_unit_test(a_race_beside_a_prebuilt_library_is_undecided),
        cmocka_unit_test(thread_sanitizer_understands_the_real_liburcu),
        cmocka_unit_test(the_targets_names_clash_with_none_of_ours),
        cmocka_unit_test(bundled_structures_pass_and_their_defects_do_not),
        cmocka_unit_test(a_race_keeps_its_history_and_gets_a_reproducer),
        cmocka_unit_test(bad_calls_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
