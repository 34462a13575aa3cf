#include "tests/report/samples.h"

#include "tests/support/support.h"

#include <string.h>

json_t *sample_report(void)
{
    char error[REPORT_ERROR_SIZE];
    json_t *report = report_load("tests/report/lost-update.json", error);
    assert_non_null(report);
    return report;
}

json_t *long_history(int operations, int threads, int culprit)
{
    json_t *report = report_new("check", "long.log", VERDICT_FINDING, FINDING_LINEARIZABILITY);
    json_t *list = json_array(), *order = json_array();
    for (int i = 0; i < operations; i++) {
        json_array_append_new(list, json_pack("{si si si si so ss}", "id", i, "thread", i % threads,
                                              "call", 2 * i, "return", 2 * i + 3, "text",
                                              json_sprintf("put(%d)", i), "result", "ok"));
        if (i < culprit)
            json_array_append_new(order, json_integer(i));
    }
    json_object_update_new(report, json_pack("{so so si s[ii]}", "operations", list, "order", order,
                                             "culprit", culprit, "conflict", 5, culprit));
    return report;
}

void replace_texts(json_t *value, const char *bytes)
{
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member)
    {
        if (!json_is_string(member))
            replace_texts(member, bytes);
        else if (!equal(key, "verdict") && !equal(key, "phase"))
            json_string_set_nocheck(member, bytes);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        member = json_array_get(value, i);
        if (json_is_string(member))
            json_string_set_nocheck(member, bytes);
        else
            replace_texts(member, bytes);
    }
}

static char *written(void (*write_report)(FILE *, const json_t *, const struct report_options *),
                     const json_t *report, enum report_trace trace)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    write_report(out, report, &(struct report_options){.trace = trace});
    assert_int_equal(fclose(out), 0);
    return text;
}

char *as_text(const json_t *report, enum report_trace trace)
{
    return written(report_write_text, report, trace);
}

char *as_html(const json_t *report)
{
    return written(report_write_html, report, REPORT_TRACE_SHORT);
}

size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text += strlen(part))
        count++;
    return count;
}
