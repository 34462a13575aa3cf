/* The committed corpora: each defect's reproducer gives the kind that its patch names, and every
 * input passes on the correct target, in both builds. */
#include "tests/support/support.h"

#include "oracles/verdict.h"

#include <stdlib.h>
#include <string.h>

static void defect_is_reproduced(void **state)
{
    const char *name = text_at(*state, "name"), *kind = text_at(*state, "kind");
    struct words parts = words_split(name, ":");
    const char *input = format("corpus/%s/defects/%s", parts.items[0], parts.items[1]);
    struct run run = LINFUZZ("replay", name, "--input", input, "--json", "--sanitizer",
                             equal(kind, "data-race") ? "thread" : "none");
    assert_status(run, STATUS_FINDING);
    /* A mistake with two symptoms names both, as in "linearizability|invariant". */
    struct words kinds = words_split(kind, "|");
    assert_true(words_contain(&kinds, text_at(run.json, "kind")));
}

static const char *inputs_of(const json_t *target)
{
    return format("corpus/%s/inputs", text_at(target, "name"));
}

/* With the defects' reproducers, which show that the correct code is free of those very bugs. */
static void inputs_pass(void **state)
{
    const char *defects = format("corpus/%s/defects", text_at(*state, "name"));
    struct run run = LINFUZZ(
        "cmin", text_at(*state, "name"), "--corpus", temp_folder(), "--merge", inputs_of(*state),
        "--merge", is_folder(defects) ? defects : temp_folder(), "--out", temp_folder(), "--json");
    assert_status(run, STATUS_OK);
    assert_true(number_at(run.json, "before") > 0);
}

int main(void)
{
    json_t *targets = json_object_get(LINFUZZ("list", "--json").json, "targets"), *target;
    struct CMUnitTest *tests = calloc(json_array_size(targets) + 1, sizeof *tests);
    size_t count = 0, i;
    json_array_foreach(targets, i, target)
    {
        const char *name = text_at(target, "name");
        bool defect = strchr(name, ':');
        if (defect || is_folder(inputs_of(target)))
            tests[count++] =
                (struct CMUnitTest){.name = name,
                                    .test_func = defect ? defect_is_reproduced : inputs_pass,
                                    .initial_state = target};
    }
    int failed = count ? _cmocka_run_group_tests("corpora", tests, count, NULL, NULL) : 1;
    free(tests);
    return failed;
}
