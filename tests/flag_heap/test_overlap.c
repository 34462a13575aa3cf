/* The heap's transactions really run side by side: a stored input has two of them writing at once.
 */
#include "tests/support/support.h"

#include <linfuzz.h>
#include <string.h>

/* The transaction that a thread has taken from FLAGGING (0) to WRITING (1), until someone takes it
 * to COMMITTED (2). */
struct writer {
    const char *descriptor;
    bool has_written, another_wrote_since;
};

static bool is_won_cas_in(const json_t *report, const json_t *step, const char *function)
{
    const json_t *sites = json_object_get(report, "sites");
    const json_t *site = json_array_get(sites, (size_t)number_at(step, "site"));
    return equal(text_at(step, "action"), "cas") && strstr(text_at(step, "detail"), " -> ") &&
           equal(text_at(site, "function"), function);
}

static void note_state_change(struct writer *writers, struct writer *self, const json_t *step)
{
    const char *descriptor = text_at(step, "object"), *change = text_at(step, "detail");
    if (equal(change, "0 -> 1"))
        *self = (struct writer){.descriptor = descriptor};
    for (size_t i = 0; i < LINFUZZ_MAX_THREADS && equal(change, "1 -> 2"); i++)
        if (writers[i].descriptor && equal(writers[i].descriptor, descriptor))
            writers[i] = (struct writer){0};
}

/* Whether one transaction replaced a node between two writes of another, both being in WRITING. */
static bool writes_interleave(const json_t *report)
{
    struct writer writers[LINFUZZ_MAX_THREADS] = {0};
    const json_t *steps = json_object_get(report, "steps");
    for (size_t at = 0; at < json_array_size(steps); at++) {
        const json_t *step = json_array_get(steps, at);
        if (number_at(step, "thread") >= LINFUZZ_MAX_THREADS)
            continue;
        struct writer *self = &writers[number_at(step, "thread")];
        if (is_won_cas_in(report, step, "help"))
            note_state_change(writers, self, step);
        if (!self->descriptor || !is_won_cas_in(report, step, "replace"))
            continue;
        if (self->another_wrote_since)
            return true;
        self->has_written = true;
        for (size_t i = 0; i < LINFUZZ_MAX_THREADS; i++)
            writers[i].another_wrote_since |= &writers[i] != self && writers[i].has_written;
    }
    return false;
}

static json_t *report_of(const char *input)
{
    const char *folder = temp_folder(), *report = path_join(folder, "report.json");
    assert_status(LINFUZZ("build", "flag_heap", "--variant", "none", "--out", folder), 0);
    assert_status(
        RUN(path_join(folder, "flag_heap-none"), "linfuzz:run", input, "--report", report), 0);
    json_t *json = json_load_file(report, 0, NULL);
    assert_non_null(json);
    return json;
}

static void two_operations_write_at_once(void **state)
{
    (void)state;
    assert_true(writes_interleave(report_of("corpus/flag_heap/witnesses/two-writers")));
}

static void the_same_operations_in_turn_do_not(void **state)
{
    (void)state;
    json_t *report = report_of("corpus/flag_heap/witnesses/two-writers-in-turn");
    assert_true(json_array_size(json_object_get(report, "steps")) > 0);
    assert_false(writes_interleave(report));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_operations_write_at_once),
        cmocka_unit_test(the_same_operations_in_turn_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
