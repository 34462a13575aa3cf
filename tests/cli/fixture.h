/* What the tests of the command share. */
#ifndef TESTS_CLI_FIXTURE_H
#define TESTS_CLI_FIXTURE_H

#include "oracles/verdict.h"
#include "tests/support/support.h"

#define PROGRAMS "tests/cli/programs"
#define FAULTY_STACK PROGRAMS "/adapter.c", PROGRAMS "/stack.c"
#define FIXED_STACK FAULTY_STACK, "-DFIXED"
#define UNRULY PROGRAMS "/unruly.c"
#define RACY_COUNTER "cli/probes/lost_update.c", "-DRACE"

/* A repeatable search in the fast build. */
#define QUICKLY "--json", "--seed", "1", "--sanitizer", "none", "--executions", "20000"

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define LINFUZZ_IN(where, ...)                                                                     \
    run_process((struct process){.argv = LIST(linfuzz_path(), __VA_ARGS__), .folder = (where)})

/* Checks that the run ended in a finding of that kind, and returns its folder. */
const char *expect_finding(struct run run, const char *kind);

const char *copy_of(const char *folder);

/* A new folder `name` with a copy of the stack and its adapter. */
const char *copy_of_stack(const char *name);

/* An object file of that source, which linfuzz cannot see into. */
const char *prebuilt(const char *source);

/* Puts `text` at the head of a file. */
void prepend(const char *path, const char *text);

/* The digests of the files at any depth, sorted. */
struct words digests_in(const char *folder);

/* Starts the command with its output discarded. */
pid_t start_linfuzz(const char *const *arguments);

#endif
