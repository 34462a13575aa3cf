/* `record` and `debug`, against the real rr and gdb. */
#include "cli/rr.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define require_gdb() skip_unless(program_exists("gdb"), "gdb is not installed")

/* The probe is the command's own, run through it: it needs the command's library folder. */
#define require_rr(run)                                                                            \
    skip_unless(!strstr((run).errors, "Without rr"), words_split((run).errors, "\n").items[0])

/* A finding that has been moved, and whose sources are gone. */
static const char *new_finding(const char *define, const char *sanitizer)
{
    const char *source = temp_file("broken_lock.c", read_file("tests/rr/broken_lock.c", NULL));
    struct run run = LINFUZZ("fuzz", source, define, "--sanitizer", sanitizer, "--seed", "1",
                             "--executions", "100000", "--out", temp_folder(), "--json");
    assert_status(run, 1);
    const char *moved = path_join(temp_folder(), "it's moved");
    assert_int_equal(rename(text_at(run.json, "finding"), moved), 0);
    unlink(source);
    return moved;
}

static const char *assertion_finding(void)
{
    static const char *finding;
    if (!finding)
        finding = new_finding("-DPLAIN", "none");
    return finding;
}

static void a_trace_replays_the_finding_wherever_it_is(void **state)
{
    (void)state;
    struct run run = LINFUZZ("record", assertion_finding(), "--json");
    require_rr(run);
    assert_status(run, 1);
    assert_true(json_is_true(json_object_get(run.json, "shows_finding")));

    const char *copy = temp_folder();
    copy_tree(text_at(run.json, "trace"), copy);
    run = run_process((struct process){
        .argv = rr_replay_command(copy, LIST("-a")).items,
        .environment = LIST(format("HOME=%s", temp_folder()), "XDG_CACHE_HOME="),
    });
    assert_status(run, 0);
    assert_contains(run.errors, "assertion");
    assert_contains(run.errors, "== ticket");
}

static void a_watchpoint_leads_back_to_the_write_at_fault(void **state)
{
    (void)state;
    require_gdb();
    require_rr(LINFUZZ("record", assertion_finding()));
    struct run run = LINFUZZ("debug", assertion_finding(), "--batch", "--ex", "set $mine = ticket",
                             "--ex", "watch -l *(unsigned *)&owner", "--ex", "reverse-continue",
                             "--ex", "echo at the write\\n", "--ex", "fibers", "--ex",
                             "target-frame", "--ex", "print ticket + $mine");
    assert_status(run, 0);
    const char *listing = strstr(run.output, "at the write");
    assert_non_null(listing);
    assert_contains(listing, "running   claim at broken_lock.c:30");
    assert_contains(listing, "ready     ");
    assert_contains(listing, "$1 = 201\n"); /* The write stored the other thread's ticket. */
}

static void a_race_is_recorded_and_its_accesses_can_be_reached(void **state)
{
    (void)state;
    require_gdb();
    require_rr(LINFUZZ("record", assertion_finding()));
    const char *finding = new_finding("-DRELAXED", "thread");
    struct run run = LINFUZZ("record", finding, "--json");
    assert_status(run, 1);
    const char *trace = text_at(run.json, "trace");
    struct run replay =
        run_process((struct process){.argv = rr_replay_command(trace, LIST("-a")).items});
    assert_int_equal(json_is_true(json_object_get(run.json, "shows_finding")),
                     strstr(replay.errors, "data-race") != NULL);
    assert_contains(LINFUZZ("debug", finding, "--batch", "--ex", "fibers").output,
                    "running   claim at broken_lock.c:32");
}

static void chaos_mode_keeps_the_trace_of_a_failure(void **state)
{
    (void)state;
    require_gdb();
    require_rr(LINFUZZ("record", assertion_finding()));
    struct run run = LINFUZZ("stress", "tests/rr/broken_lock.c", "--rr", "--seed", "1", "--rounds",
                             "2000", "--no-reproduce", "--out", temp_folder(), "--json");
    assert_status(run, 1);
    struct words replay = rr_replay_command(text_at(run.json, "trace"), LIST("-a"));
    assert_contains(run_process((struct process){.argv = replay.items}).errors, "== ticket");
    assert_contains(LINFUZZ("debug", text_at(run.json, "finding"), "--batch").output, "verify (");
}

/* Runs linfuzz with an rr on PATH that does what `script` says. */
static struct run with_rr(const char *script, const char *const *arguments)
{
    const char *rr = temp_file("rr", format("#!/bin/sh\n%s\n", script));
    assert_int_equal(chmod(rr, 0755), 0);
    struct words argv = {0};
    words_add(&argv, linfuzz_path());
    words_add_all(&argv, arguments);
    return run_process((struct process){
        .argv = argv.items,
        .environment = LIST(format("PATH=%s:%s", path_folder(rr), getenv("PATH")))});
}

static void an_rr_that_does_not_work_is_explained(void **state)
{
    (void)state;
    const char *const *record = LIST("record", assertion_finding());
    struct run run = with_rr("echo '[FATAL a.cc:1] AMD CPU type unknown' >&2; exit 1", record);
    assert_refused(run, "rr cannot record: AMD CPU type unknown");
    assert_contains(run.errors, "rr.soft");
    assert_contains(run.errors, " debug ");

    run = with_rr("if [ $1 = record ]; then mkdir $3; exec $4; fi", record);
    assert_refused(run, "replay does not print what its recording did");
}

static void a_race_is_recorded_without_tsan_where_rr_refuses_that(void **state)
{
    (void)state;
    require_gdb();
    require_rr(LINFUZZ("record", assertion_finding()));
    const char *static_only = "for word; do case $word in */target)\n"
                              "    ldd \"$word\" >/dev/null 2>&1 && exit 9;; esac; done\n"
                              "PATH=${PATH#*:} exec rr \"$@\"";
    const char *finding = new_finding("-DRELAXED", "thread");
    struct run run = with_rr(static_only, LIST("record", finding, "--json"));
    assert_status(run, 1);
    assert_true(json_is_false(json_object_get(run.json, "shows_finding")));
    assert_contains(run.errors, "Only ThreadSanitizer sees this finding");
    assert_contains(LINFUZZ("debug", finding, "--batch", "--ex", "fibers").output,
                    "running   claim at broken_lock.c:32");
}

static void plain_gdb_stops_at_the_same_failure(void **state)
{
    (void)state;
    require_gdb();
    struct run run =
        with_rr("exit 1", LIST("debug", assertion_finding(), "--batch", "--ex", "fibers bt"));
    assert_status(run, 0);
    assert_contains(run.errors, "Using plain gdb");
    assert_contains(run.output, "running\n    #0 verify at broken_lock.c:38\n    #1 run at");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trace_replays_the_finding_wherever_it_is),
        cmocka_unit_test(a_watchpoint_leads_back_to_the_write_at_fault),
        cmocka_unit_test(a_race_is_recorded_and_its_accesses_can_be_reached),
        cmocka_unit_test(chaos_mode_keeps_the_trace_of_a_failure),
        cmocka_unit_test(an_rr_that_does_not_work_is_explained),
        cmocka_unit_test(a_race_is_recorded_without_tsan_where_rr_refuses_that),
        cmocka_unit_test(plain_gdb_stops_at_the_same_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
