#include "cli/result.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool json_wanted;

static json_t *json_text(const char *text)
{
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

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
                           json_text(message)));
}

int result_finish(const struct result *result)
{
    json_t *object = json_pack("{ss}", "verdict", verdict_name(result->verdict));
    if (result->kind != FINDING_NONE)
        json_object_set_new(object, "kind", json_string(finding_kind_name(result->kind)));
    json_object_set_new(object, "executions", json_integer((json_int_t)result->executions));
    json_object_set_new(object, "seconds", json_real(result->seconds));
    if (result->finding)
        json_object_set_new(object, "finding", json_text(result->finding));
    if (result->message)
        json_object_set_new(object, "message", json_text(result->message));
    if (result->extra)
        json_object_update_new(object, result->extra);
    result_print(object);
    return (int)verdict_status(result->verdict);
}
