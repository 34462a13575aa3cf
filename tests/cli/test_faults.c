/* kill -9 and a full disk. */
#include "tests/cli/fixture.h"

#include "cli/digest.h"
#include "cli/finding.h"

#include <errno.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FUZZ_KILLS = 70, SHRINK_KILLS = 70, CMIN_KILLS = 60 };

static unsigned seed = 1;

/* How long the command takes here and now, so that the kills spread over all of it. */
static double time_of(const char *const *arguments, int expected)
{
    double start = seconds_now();
    assert_int_equal(process_wait(start_linfuzz(arguments), INFINITY), expected);
    return seconds_now() - start;
}

/* Returns once its workers have died too: as their reaper, we would otherwise wait for ever. */
static void kill_within(const char *const *arguments, double seconds)
{
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    pid_t pid = start_linfuzz(arguments);
    usleep((useconds_t)(seconds * 1e6 * rand_r(&seed) / RAND_MAX));
    kill(pid, SIGKILL);
    while (wait(NULL) > 0)
        continue;
}

static void assert_sound(const char *folder)
{
    struct finding finding;
    const char *fault = finding_try_open(folder, &finding);
    if (fault)
        fail_msg("%s", fault);
    assert_non_null(json_load_file(path_join(folder, "report.json"), 0, NULL));
}

static void assert_findings_sound(const char *out)
{
    struct words entries = list_folder(out);
    for (size_t i = 0; i < entries.count; i++)
        if (after_prefix(path_name(entries.items[i]), "linearizability-"))
            assert_sound(entries.items[i]);
}

static void assert_all_in(const struct words *some, const struct words *all)
{
    for (size_t i = 0; i < some->count; i++)
        assert_true(words_contain(all, some->items[i]));
}

#define FUZZ(corpus, out) LIST("fuzz", FAULTY_STACK, QUICKLY, "--corpus", corpus, "--out", out)

TEST(a_killed_search_leaves_only_whole_files)
{
    const char *whole = temp_folder();
    time_of(FUZZ(whole, temp_folder()), STATUS_FINDING);
    double seconds = time_of(FUZZ(temp_folder(), temp_folder()), STATUS_FINDING);
    struct words expected = digests_in(whole); /* The same seed makes the same inputs. */
    for (unsigned i = 0; i < FUZZ_KILLS; i++) {
        const char *corpus = temp_folder(), *out = temp_folder();
        kill_within(FUZZ(corpus, out), seconds);
        struct words written = digests_in(corpus);
        assert_all_in(&written, &expected);
        assert_findings_sound(out);
    }
}

TEST(a_killed_shrink_keeps_the_finding_and_its_input)
{
    const char *original = expect_finding(
        LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--no-shrink", "--out", temp_folder()),
        "linearizability");
    const char *input = digest_file(path_join(original, "input"));
    const char *finding = path_join(temp_folder(), "finding");
    double seconds = 0;
    for (int i = -2; i < SHRINK_KILLS; i++) { /* The first builds, and the second is timed. */
        remove_tree(finding);
        copy_tree(original, finding);
        if (i < 0)
            seconds = time_of(LIST("shrink", finding), STATUS_FINDING);
        else
            kill_within(LIST("shrink", finding), seconds);
        assert_sound(finding);
        struct words kept = digests_in(finding);
        assert_true(words_contain(&kept, input));
    }
}

#define MINIMIZE(corpus) LIST("cmin", FIXED_STACK, "--sanitizer", "none", "--corpus", corpus)

TEST(a_killed_cmin_keeps_all_that_a_whole_one_does)
{
    const char *grown = temp_folder();
    assert_status(LINFUZZ("fuzz", FIXED_STACK, QUICKLY, "--corpus", grown, "--out", temp_folder()),
                  STATUS_OK);
    const char *minimal = copy_of(grown);
    double seconds = time_of(MINIMIZE(minimal), STATUS_OK);
    struct words needed = digests_in(minimal), all = digests_in(grown);
    for (unsigned i = 0; i < CMIN_KILLS; i++) {
        const char *corpus = copy_of(grown);
        kill_within(MINIMIZE(corpus), seconds);
        struct words left = digests_in(corpus);
        assert_all_in(&needed, &left);
        assert_all_in(&left, &all);
    }
}

TEST(two_runs_share_a_corpus_and_an_out_folder)
{
    const char *corpus = temp_folder(), *out = temp_folder();
    pid_t first = start_linfuzz(FUZZ(corpus, out)), second = start_linfuzz(FUZZ(corpus, out));
    assert_int_equal(process_wait(first, INFINITY), STATUS_FINDING);
    assert_int_equal(process_wait(second, INFINITY), STATUS_FINDING);
    assert_findings_sound(out);
}

static pid_t child_of(pid_t parent)
{
    const char *children = try_read_file(format("/proc/%d/task/%d/children", parent, parent), NULL);
    return children ? (pid_t)strtol(children, NULL, 10) : 0;
}

TEST(a_worker_killed_from_outside_is_replaced)
{
    skip_unless(is_file(format("/proc/self/task/%d/children", getpid())), "no list of children");
    const char *corpus = temp_folder();
    pid_t pid = start_linfuzz(LIST("fuzz", FIXED_STACK, "--sanitizer", "none", "--corpus", corpus,
                                   "--out", temp_folder()));
    while (!folder_has_entry(corpus, ""))
        assert_int_equal(process_wait(pid, 0.01), PROCESS_RUNNING);
    pid_t worker = child_of(pid);
    assert_true(worker > 0);
    kill(worker, SIGKILL);
    assert_int_equal(process_wait(pid, 0.5), PROCESS_RUNNING);
    kill(pid, SIGTERM);
    assert_int_equal(process_wait(pid, INFINITY), STATUS_OK);
}

/* In a mount namespace of our own, so that it ends with us. NULL where we may not. */
static const char *small_disk(void)
{
    const char *folder = temp_folder();
    bool mounted = unshare(CLONE_NEWNS) == 0 &&
                   mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0 &&
                   mount("tmpfs", folder, "tmpfs", 0, "size=2m") == 0;
    return mounted ? folder : NULL;
}

static void fill_up(const char *disk)
{
    FILE *filler = fopen(path_join(disk, "filler"), "w");
    assert_non_null(filler);
    while (fputc(0, filler) != EOF)
        continue;
    assert_int_equal(errno, ENOSPC);
    fclose(filler);
}

TEST(a_full_disk_loses_no_input)
{
    const char *disk = small_disk();
    skip_unless(disk, "this user may not mount a tmpfs");
    const char *corpus = path_join(disk, "corpus"), *out = path_join(disk, "out");
    const char *finding = expect_finding(
        LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--no-shrink", "--corpus", corpus, "--out", out),
        "linearizability");
    copy_file(path_join(finding, "input"), path_join(corpus, "failing"));
    fill_up(disk);
    struct words before = digests_in(disk);

    assert_refused(LINFUZZ("shrink", finding), "No space left");
    assert_refused(LINFUZZ("cmin", FAULTY_STACK, "--corpus", corpus, "--out", out),
                   "No space left");
    struct run search =
        LINFUZZ("fuzz", FAULTY_STACK, QUICKLY, "--corpus", temp_folder(), "--out", out);
    assert_refused(search, "No space left");
    struct words after = digests_in(disk);
    assert_string_equal(words_join(&after, " "), words_join(&before, " "));
    assert_sound(finding);

    const char *rescue = strstr(search.errors, "printf '"), *folder = temp_folder();
    assert_non_null(rescue);
    run_process((struct process){.argv = LIST("sh", "-c", rescue), .folder = folder});
    expect_finding(
        LINFUZZ("replay", FAULTY_STACK, "--input", path_join(folder, "failing-input"), "--json"),
        "linearizability");
    umount(disk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_killed_search_leaves_only_whole_files),
        cmocka_unit_test(a_killed_shrink_keeps_the_finding_and_its_input),
        cmocka_unit_test(a_killed_cmin_keeps_all_that_a_whole_one_does),
        cmocka_unit_test(two_runs_share_a_corpus_and_an_out_folder),
        cmocka_unit_test(a_worker_killed_from_outside_is_replaced),
        cmocka_unit_test(a_full_disk_loses_no_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
