#include "cli/result.h"

#include "report/report.h"

#include <stdio.h>

bool json_wanted;

void result_print(json_t *object)
{
    if (json_wanted) {
        json_dumpf(object, stdout, JSON_REAL_PRECISION(6));
        putchar('\n');
        json_wanted = false; /* One object, even if something fails afterwards. */
    }
    json_decref(object);
}

void result_print_error(const char *message)
{
    result_print(json_pack("{ss so}", "verdict", verdict_name(VERDICT_UNKNOWN), "error",
                           report_string(message)));
}

int result_finish(const struct result *result)
{
    json_t *object = json_pack("{ss}", "verdict", verdict_name(result->verdict));
    if (result->kind != FINDING_NONE)
        json_object_set_new(object, "kind", json_string(finding_kind_name(result->kind)));
    json_object_set_new(object, "executions", json_integer((json_int_t)result->executions));
    json_object_set_new(object, "seconds", json_real(result->seconds));
    if (result->finding)
        json_object_set_new(object, "finding", report_string(result->finding));
    if (result->message)
        json_object_set_new(object, "message", report_string(result->message));
    if (result->extra)
        json_object_update_new(object, result->extra);
    result_print(object);
    return (int)verdict_status(result->verdict);
}
