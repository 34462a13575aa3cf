/* What the default search makes of the bundled defects, from an empty corpus. */
#include "tests/support/support.h"

static void expect_kind(const char *defect, unsigned seeds, const char *executions,
                        const char *kind)
{
    for (unsigned seed = 1; seed <= seeds; seed++) {
        struct run run =
            LINFUZZ("fuzz", defect, "--sanitizer", "none", "--seed", format("%u", seed),
                    "--executions", executions, "--no-shrink", "--out", temp_folder(), "--json");
        assert_status(run, 1);
        assert_string_equal(text_at(run.json, "kind"), kind);
    }
}

/* On about one seed in six, an update follows the stale pointer before the next check. */
static void a_broken_invariant_is_preferred_to_the_damage_that_follows(void **state)
{
    (void)state;
    expect_kind("rp_rbtree:parent-not-updated", 30, "10000", "invariant");
}

/* With an address reused at once, this one ends in a double free. */
static void a_use_after_free_is_met_before_addresses_are_reused(void **state)
{
    (void)state;
    expect_kind("efrb_bst:free-without-grace", 10, "10000", "use-after-free");
}

/* Each needs a thread left frozen while another loops; the first needs three threads besides. */
static void deep_breaches_of_lock_freedom_are_found(void **state)
{
    (void)state;
    expect_kind("nlp_rbtree:overriden-rebalance-spin", 1, "1000000", "progress");
    expect_kind("nlp_rbtree:swap-loser-wrong-root", 1, "1000000", "progress");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_broken_invariant_is_preferred_to_the_damage_that_follows),
        cmocka_unit_test(a_use_after_free_is_met_before_addresses_are_reused),
        cmocka_unit_test(deep_breaches_of_lock_freedom_are_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
