#include "tests/cli/fixture.h"

#include "cli/cover.h"

#include <stdlib.h>

enum { MOST_SETS = 12, FEATURES = 20 };

static uint32_t union_of(const struct feature_set *sets, size_t count, bool chosen_only, size_t but)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < sets[i].count && i != but && (sets[i].chosen || !chosen_only); j++)
            bits |= 1U << sets[i].features[j];
    return bits;
}

TEST(a_cover_has_every_feature_and_no_spare_set)
{
    unsigned seed = 1;
    for (unsigned trial = 0; trial < 5000; trial++) {
        uint32_t features[MOST_SETS][FEATURES];
        struct feature_set sets[MOST_SETS];
        size_t count = (size_t)rand_r(&seed) % (MOST_SETS + 1);
        for (size_t i = 0; i < count; i++) {
            sets[i] = (struct feature_set){.features = features[i]};
            for (uint32_t feature = 0; feature < FEATURES; feature++)
                if (rand_r(&seed) % 4 == 0)
                    features[i][sets[i].count++] = feature;
        }
        uint32_t all = union_of(sets, count, false, count);
        assert_int_equal(choose_cover(sets, count), __builtin_popcount(all));
        assert_int_equal(union_of(sets, count, true, count), all);
        for (size_t i = 0; i < count; i++)
            assert_true(!sets[i].chosen || union_of(sets, count, true, i) != all);
    }
}

static const char *grow_corpus(const char *executions)
{
    const char *corpus = temp_folder();
    assert_status(LINFUZZ("fuzz", FIXED_STACK, QUICKLY, "--executions", executions, "--corpus",
                          corpus, "--out", temp_folder()),
                  STATUS_OK);
    return corpus;
}

static json_t *minimize(const char *corpus)
{
    struct run run = LINFUZZ("cmin", FIXED_STACK, "--corpus", corpus, "--json");
    assert_status(run, STATUS_OK);
    return run.json;
}

static const char *contents(const char *folder)
{
    struct words digests = digests_in(folder);
    return words_join(&digests, " ");
}

TEST(it_keeps_every_feature_and_is_stable)
{
    const char *corpus = grow_corpus("20000");
    json_t *first = minimize(corpus);
    assert_true(number_at(first, "after") < number_at(first, "before"));
    assert_int_equal(number_at(first, "after"), list_folder(corpus).count);
    const char *minimal = contents(corpus);

    struct words files = list_folder(corpus);
    for (size_t i = 0; i < files.count; i++)
        copy_file(files.items[i], format("%s copy", files.items[i]));
    json_t *doubled = minimize(corpus);
    assert_int_equal(number_at(doubled, "before"), 2 * files.count);
    assert_int_equal(number_at(doubled, "features"), number_at(first, "features"));
    assert_string_equal(contents(corpus), minimal);
}

TEST(merging_leaves_the_other_folders_alone)
{
    const char *one = grow_corpus("5"), *other = grow_corpus("5000"), *before = contents(other);
    const char *merged = path_join(temp_folder(), "merged");
    struct run run = LINFUZZ("cmin", FIXED_STACK, "--corpus", merged, "--merge", one, "--merge",
                             other, "--json");
    assert_status(run, STATUS_OK);
    assert_string_equal(contents(other), before);
    assert_int_equal(number_at(minimize(merged), "features"), number_at(run.json, "features"));
    assert_true(number_at(run.json, "features") > number_at(minimize(one), "features"));
}

TEST(failing_inputs_move_into_findings)
{
    const char *corpus = grow_corpus("20000"), *out = temp_folder();
    struct words before = digests_in(corpus);
    struct run run = LINFUZZ("cmin", FAULTY_STACK, "--corpus", corpus, "--sanitizer", "none",
                             "--out", out, "--json");
    expect_finding(run, "linearizability");
    struct words saved = digests_in(out), left = digests_in(corpus);
    int64_t moved = 0;
    for (size_t i = 0; i < before.count; i++)
        moved += words_contain(&saved, before.items[i]) && !words_contain(&left, before.items[i]);
    assert_true(moved > 0);
    assert_int_equal(moved, number_at(run.json, "failing"));
    assert_status(LINFUZZ("cmin", FAULTY_STACK, "--corpus", corpus, "--sanitizer", "none"),
                  STATUS_OK);
}

TEST(an_input_that_ends_the_worker_is_set_aside_too)
{
    const char *corpus = temp_folder(), *out = temp_folder();
    assert_status(
        LINFUZZ("fuzz", UNRULY, "-DON_OVERLAP=", QUICKLY, "--corpus", corpus, "--out", out),
        STATUS_OK);
    const char *object = prebuilt("#include <signal.h>\nvoid end(void) { raise(SIGKILL); }");
    expect_finding(LINFUZZ("cmin", UNRULY, object, "-DON_OVERLAP=void end(void); end()", "--corpus",
                           corpus, "--sanitizer", "none", "--out", out, "--json"),
                   "crash");
    assert_true(list_folder(corpus).count > 0);
}

TEST(it_removes_nothing_but_inputs)
{
    const char *project = copy_of_stack("project"), *readme = temp_file("README.md", "Ours.");
    assert_refused(LINFUZZ_IN(project, "cmin", "adapter.c", "stack.c", "--corpus", "."), "sources");
    assert_refused(LINFUZZ("cmin", FIXED_STACK, "--corpus", "no/such/corpus"), "no/such/corpus");
    assert_int_equal(number_at(minimize(path_folder(readme)), "before"), 0);
    assert_true(is_file(readme));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cover_has_every_feature_and_no_spare_set),
        cmocka_unit_test(it_keeps_every_feature_and_is_stable),
        cmocka_unit_test(merging_leaves_the_other_folders_alone),
        cmocka_unit_test(failing_inputs_move_into_findings),
        cmocka_unit_test(an_input_that_ends_the_worker_is_set_aside_too),
        cmocka_unit_test(it_removes_nothing_but_inputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
