#include "tests/report/samples.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

static size_t column_of(const char *text, const char *part)
{
    const char *found = strstr(text, part), *start = found;
    assert_non_null(found);
    while (start > text && start[-1] != '\n')
        start--;
    return (size_t)(found - start);
}

static void each_thread_has_a_column(void **state)
{
    (void)state;
    const char *table = strstr(as_text(sample_report(), REPORT_TRACE_SHORT), "What the threads");
    assert_int_equal(column_of(table, "pop() ..."), column_of(table, "T0"));
    assert_int_equal(column_of(table, "pop(): 7\n"), column_of(table, "T1"));
    assert_true(column_of(table, "T1") > column_of(table, "T0"));
}

static void the_trace_level_decides_which_steps_show(void **state)
{
    (void)state;
    json_t *report = sample_report();
    assert_contains(as_text(report, REPORT_TRACE_SHORT), "store #1: interrupted");
    assert_lacks(as_text(report, REPORT_TRACE_SHORT), "uninterrupted");
    assert_lacks(as_text(report, REPORT_TRACE_CALLS), "store #1");
    assert_contains(as_text(report, REPORT_TRACE_STEPS), "uninterrupted");

    json_object_set_new(report, "verdict", json_string("ok"));
    assert_lacks(as_text(report, REPORT_TRACE_SHORT), "push(7)");
    assert_contains(as_text(report, REPORT_TRACE_CALLS), "push(7): true");
    assert_contains(as_text(report, REPORT_TRACE_STEPS), "cas #1: 0 -> #2");
}

static void a_switch_is_shown_in_the_users_code(void **state)
{
    (void)state;
    const char *switches = strstr(as_text(sample_report(), REPORT_TRACE_SHORT), "Switches");
    assert_contains(switches, "stack.c:9 in pop");
    assert_contains(switches, "store(&top, old->next);");
    assert_lacks(switches, "wrapper.h");
}

static void a_spurious_failure_shows_even_in_the_prefix(void **state)
{
    (void)state;
    json_t *report = sample_report();
    json_t *step = json_array_get(json_object_get(report, "steps"), 0);
    json_object_set_new(step, "detail", json_string("failed spuriously"));
    assert_contains(as_text(report, REPORT_TRACE_SHORT), "cas #1: failed spuriously");
}

static void the_bad_node_is_marked_and_a_cycle_ends(void **state)
{
    (void)state;
    const char *text = as_text(sample_report(), REPORT_TRACE_SHORT);
    assert_contains(text, "`-R 30 red  <==");
    assert_contains(text, "50 black, reached again");
}

static void a_large_tree_is_cut_down_to_the_bad_node(void **state)
{
    (void)state;
    json_t *report = sample_report(), *nodes = json_array();
    for (int i = 0; i < 50000; i++)
        json_array_append_new(nodes, json_pack("{si so si}", "id", i, "label",
                                               json_sprintf("k%d", i), "right", i + 1));
    json_object_set_new(report, "structure",
                        json_pack("{so si si}", "nodes", nodes, "root", 0, "bad", 30000));
    const char *text = as_text(report, REPORT_TRACE_SHORT);
    assert_contains(text, "k30000  <==");
    assert_contains(text, "5 of 50000 nodes");
}

/* Two threads go round a loop of sites 1 and 2, taking turns of uneven length. */
static json_t *livelock(void)
{
    json_t *report = sample_report(), *steps = json_array(), *switches = json_array();
    int time = 10, taken[2] = {0};
    for (int turn = 0; turn < 400; turn++) {
        int thread = turn % 2;
        for (int i = 0; i <= turn * turn % 7; i++)
            json_array_append_new(steps, json_pack("{si si si si ss}", "time", time++, "thread",
                                                   thread, "operation", thread, "site",
                                                   1 + taken[thread]++ % 2, "action", "cas"));
        json_array_append_new(switches,
                              json_pack("{si si si ss si}", "time", time++, "from", thread, "to",
                                        !thread, "reason", "preempted", "site", 1));
    }
    json_object_update_new(report, json_pack("{ss so so sn sn s[{si si si ss} {si si si ss}]}",
                                             "kind", "livelock", "steps", steps, "switches",
                                             switches, "order", "conflict", "operations", "id", 0,
                                             "thread", 0, "call", 1, "text", "take()", "id", 1,
                                             "thread", 1, "call", 2, "text", "give()"));
    return report;
}

static void loops_are_folded_however_they_interleave(void **state)
{
    (void)state;
    for (enum report_trace trace = REPORT_TRACE_SHORT; trace <= REPORT_TRACE_STEPS; trace += 2) {
        const char *text = as_text(livelock(), trace);
        assert_int_equal(occurrences(text, "| cas  "), 4);
        assert_int_equal(occurrences(text, "round this loop of 2 steps"), 2);
        assert_in_range(occurrences(text, "\n"), 1, 80);
    }
}

static void a_long_history_gives_a_short_report(void **state)
{
    (void)state;
    for (int threads = 4; threads <= 400; threads *= 100) {
        const char *text = as_text(long_history(100000, threads, 61234), REPORT_TRACE_SHORT);
        assert_contains(text, "put(61234): ok  <==");
        assert_contains(text, "put(5): ok");
        assert_in_range(strlen(text), 1, 6000);
    }
}

static void nothing_reaches_the_terminal_as_a_control(void **state)
{
    (void)state;
    json_t *report = sample_report();
    replace_texts(report, "\033[2J\r\a\xc2\x9b\xe2\x80\xae\xff\xc3%n\xc3\xa9");
    const char *text = as_text(report, REPORT_TRACE_STEPS);
    assert_contains(text, "\\x1b[2J\\x0d\\x07\\u009b\\u202e\\xff\\xc3%n\xc3\xa9");
    assert_null(strpbrk(text, "\033\r\a\x9b\xff"));
    assert_non_null(json_string(text));
}

static void a_pasted_command_gets_its_words_back(void **state)
{
    (void)state;
    const char *const *argv = LIST("printf", "[%s]", "a b", "it's", "$HOME;*", "", "\033\n\xff'1");
    const struct report_command commands[] = {{"Try it", argv}, {0}};
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    report_write_text(out, sample_report(), &(struct report_options){.commands = commands});
    fclose(out);
    assert_null(strchr(text, '\033'));
    assert_string_equal(RUN("bash", "-c", strstr(text, "printf")).output,
                        "[a b][it's][$HOME;*][][\033\n\xff'1]");
}

/* Drops about one value in `odds`, or puts another in its place. */
static void damage(json_t *value, const json_t *replacements, unsigned odds, unsigned *seed)
{
    const char *key;
    json_t *member;
    void *next;
    json_object_foreach_safe(value, next, key, member)
    {
        size_t choice = (size_t)rand_r(seed) % (json_array_size(replacements) + 1);
        if ((unsigned)rand_r(seed) % odds != 0)
            damage(member, replacements, odds, seed);
        else if (choice == json_array_size(replacements))
            json_object_del(value, key);
        else
            json_object_set_new(value, key, json_deep_copy(json_array_get(replacements, choice)));
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        damage(json_array_get(value, i), replacements, odds, seed);
}

static void any_value_may_be_missing_or_wrong(void **state)
{
    (void)state;
    json_t *replacements = json_loads("[null, true, 0, 1, 2, 3, -1, 1.5, 9223372036854775807, "
                                      "-9223372036854775807, \"\", [], [null, 1, {}], {}]",
                                      0, NULL);
    for (unsigned round = 0; round < 2000; round++) {
        unsigned seed = round;
        json_t *report = sample_report();
        json_object_set_new(report, "kind", json_string(finding_kind_name(round % FINDING_KINDS)));
        damage(report, replacements, 2 + round % 13, &seed);
        report_attach_sources(report, report, NULL);
        char *text = as_text(report, round % 3), *page = as_html(report);
        assert_contains(text, " operation");
        assert_true(ends_with(page, "</html>\n"));
        free(text);
        free(page);
        json_decref(report);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_thread_has_a_column),
        cmocka_unit_test(the_trace_level_decides_which_steps_show),
        cmocka_unit_test(a_switch_is_shown_in_the_users_code),
        cmocka_unit_test(a_spurious_failure_shows_even_in_the_prefix),
        cmocka_unit_test(the_bad_node_is_marked_and_a_cycle_ends),
        cmocka_unit_test(a_large_tree_is_cut_down_to_the_bad_node),
        cmocka_unit_test(loops_are_folded_however_they_interleave),
        cmocka_unit_test(a_long_history_gives_a_short_report),
        cmocka_unit_test(nothing_reaches_the_terminal_as_a_control),
        cmocka_unit_test(a_pasted_command_gets_its_words_back),
        cmocka_unit_test(any_value_may_be_missing_or_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
