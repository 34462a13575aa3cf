/* A campaign on a real Slurm, which one-node.sh has started. */
#include "tests/support/support.h"

static struct run campaign(const char *folder, const char *target)
{
    return run_process((struct process){
        .argv = LIST(path_absolute("ci/slurm-campaign.sh"), "--wait", "2", "out", target,
                     "--executions", "5000"),
        .environment = LIST(format("LINFUZZ=%s", linfuzz_path())),
        .folder = folder,
    });
}

static const json_t *only_target(const char *folder, const char *out)
{
    const json_t *summary = json_load_file(format("%s/%s/summary.json", folder, out), 0, NULL);
    assert_int_equal(json_array_size(json_object_get(summary, "targets")), 1);
    return json_array_get(json_object_get(summary, "targets"), 0);
}

static void two_workers_share_a_corpus_that_the_merge_minimises(void **state)
{
    (void)state;
    const char *folder = temp_folder();
    assert_status(campaign(folder, "efrb_bst"), 0);
    const json_t *merged = only_target(folder, "out");
    const json_t *first = only_target(folder, "out/workers/1");
    const json_t *second = only_target(folder, "out/workers/2");
    assert_true(number_at(first, "executions") >= 5000 && number_at(second, "executions") >= 5000);
    assert_int_equal(number_at(merged, "executions"),
                     number_at(first, "executions") + number_at(second, "executions"));
    assert_in_range(number_at(merged, "corpus"), 1, number_at(first, "corpus"));
    assert_refused(campaign(folder, "efrb_bst"), "an earlier campaign");
}

static void a_workers_finding_fails_the_campaign(void **state)
{
    (void)state;
    const char *folder = temp_folder();
    assert_status(campaign(folder, "efrb_bst:delete-true-after-backtrack"), 1);
    const json_t *finding =
        json_array_get(json_object_get(only_target(folder, "out"), "findings"), 0);
    assert_string_equal(text_at(finding, "status"), "new");
    assert_status(LINFUZZ("replay", format("%s/out/%s", folder, text_at(finding, "folder"))), 1);
}

static void a_mistake_shows_before_anything_is_queued(void **state)
{
    (void)state;
    assert_refused(campaign(temp_folder(), "no_such_target"), "no_such_target");
    assert_string_equal(RUN("squeue", "--noheader", "--states", "pending,running").output, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_workers_share_a_corpus_that_the_merge_minimises),
        cmocka_unit_test(a_workers_finding_fails_the_campaign),
        cmocka_unit_test(a_mistake_shows_before_anything_is_queued),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
