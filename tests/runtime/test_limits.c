/* Faulty adapters, and targets that the runtime cannot follow: a clear message, never a hang or a
 * wrong verdict. */
#include "tests/support/support.h"

static const char preamble[] =
    "#include <linfuzz.h>\n#include <pthread.h>\n#include <stdlib.h>\n#include <unistd.h>\n"
    "static void *create(void) { return NULL; }\n"
    "static bool put(void *s, int64_t v) { return true; }\n"
    "static bool take(void *s, int64_t *v) { return false; }\n";

static struct run fuzz_with(const char *source, const char *more)
{
    return LINFUZZ("fuzz", temp_file("user.c", format("%s%s\n", preamble, source)), more,
                   "--sanitizer", "none", "--executions", "2000", "--seed", "1", "--out",
                   temp_folder(), "--json");
}

static struct run fuzz(const char *source) { return fuzz_with(source, "-w"); }

static struct run fuzz_body(const char *body, const char *more)
{
    return fuzz_with(
        format("static void run(void *s, unsigned t) { %s }\n"
               "LINFUZZ_PROGRAM(.name = \"p\", .create = create, .threads = 2, .run = run);",
               body),
        more);
}

static void faulty_fields_are_named(void **state)
{
    (void)state;
    static const char queue[] =
        "LINFUZZ_QUEUE(.name = \"q\", .create = create, .enqueue = put, %s);";
    static const char *const cases[][2] = {
        {".capacity = 1", "required field .dequeue"},
        {".dequeue = take, .pop = take", ".pop does not belong in a queue"},
        {".dequeue = take, .key_min = 5", ".key_min is above .key_max"},
        {".dequeue = take, .key_max = 9", "are distinct"},
        {".dequeue = take, .wait_free = {{\"peek\", 3}}", "\"peek\", which is not an operation"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(fuzz(format(queue, cases[i][0])), cases[i][1]);
    assert_refused(fuzz(""), "no adapter");
}

static void a_sequential_fault_is_called_that(void **state)
{
    (void)state;
    struct run run =
        fuzz("LINFUZZ_QUEUE(.name = \"q\", .create = create, .enqueue = put, .dequeue = take);");
    assert_status(run, 1);
    assert_contains(read_file(path_join(text_at(run.json, "finding"), "report.txt"), NULL),
                    "sequential code");
}

static void assert_undecided(struct run run, const char *call)
{
    assert_status(run, 3);
    assert_string_equal(text_at(run.json, "verdict"), "unknown");
    assert_contains(run.errors, call);
    assert_contains(run.errors, "user.c:8");
}

static void a_blocking_call_is_named_with_its_line(void **state)
{
    (void)state;
    assert_undecided(fuzz_body("char c; read(0, &c, 1);", "-w"), "Cannot model read");
    assert_undecided(fuzz_body("syscall(34);", "-w"), "system call 34");
    assert_undecided(fuzz_body("__asm__ volatile(\"syscall\");", "-w"), "inline assembly");
}

static void a_call_that_is_never_reached_does_no_harm(void **state)
{
    (void)state;
    assert_status(fuzz_body("if (t > 5) fork();", "-w"), 0);
}

static const char *prebuilt(const char *source)
{
    const char *file = temp_file("library.c", source), *object = format("%s.o", file);
    assert_status(RUN("clang-19", "-c", file, "-o", object), 0);
    return object;
}

static void a_library_that_waits_is_named_with_its_line(void **state)
{
    (void)state;
    const char *library = prebuilt("void await(volatile int *flag) { while (!*flag) ; }");
    assert_undecided(fuzz_body("void await(volatile int *); static volatile int flag; if (t) flag "
                               "= 1; else await(&flag);",
                               library),
                     "await");
}

static void ordering_inside_a_library_raises_no_race(void **state)
{
    (void)state;
    const char *library =
        prebuilt("int peek(int *flag) { return __atomic_load_n(flag, __ATOMIC_ACQUIRE); }");
    const char *source =
        format("%sint peek(int *);\nstatic int flag, data;\n"
               "static void run(void *s, unsigned t)\n"
               "{ if (t) { data = 1; __atomic_store_n(&flag, 1, __ATOMIC_RELEASE); } else if "
               "(peek(&flag)) data++; }\n"
               "LINFUZZ_PROGRAM(.name = \"p\", .create = create, .threads = 2, .run = run);\n",
               preamble);
    assert_status(LINFUZZ("fuzz", temp_file("user.c", source), library, "--sanitizer", "thread",
                          "--executions", "500", "--out", temp_folder()),
                  0);
}

static void long_honest_work_is_no_hang(void **state)
{
    (void)state;
    const char *source = format(
        "%sstatic _Atomic long count;\n"
        "static void run(void *s, unsigned t) { for (long i = 0; i < 3000000; i++) count++; }\n"
        "LINFUZZ_PROGRAM(.name = \"p\", .create = create, .threads = 8, .run = run);\n",
        preamble);
    assert_status(LINFUZZ("fuzz", temp_file("user.c", source), "--sanitizer", "none",
                          "--executions", "3", "--out", temp_folder()),
                  0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faulty_fields_are_named),
        cmocka_unit_test(a_sequential_fault_is_called_that),
        cmocka_unit_test(a_blocking_call_is_named_with_its_line),
        cmocka_unit_test(a_call_that_is_never_reached_does_no_harm),
        cmocka_unit_test(a_library_that_waits_is_named_with_its_line),
        cmocka_unit_test(ordering_inside_a_library_raises_no_race),
        cmocka_unit_test(long_honest_work_is_no_hang),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
