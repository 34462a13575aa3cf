#include "cli/check_report.h"

#include "cli/error.h"
#include "cli/text.h"
#include "oracles/describe.h"
#include "oracles/judge.h"

#include <stdlib.h>

enum { SHOWN_WHOLE = 40, SHOWN_OF_ORDER = 8, NAMED_LINES = 20 };

static size_t id_at(const json_t *ids, size_t index)
{
    return (size_t)json_integer_value(json_array_get(ids, index));
}

static bool *choose_shown(json_t *report, size_t count)
{
    bool *shown = allocated(calloc(count, sizeof *shown));
    for (size_t i = 0; count <= SHOWN_WHOLE && i < count; i++)
        shown[i] = true;
    const json_t *conflict = json_object_get(report, "conflict");
    for (size_t i = 0; i < json_array_size(conflict); i++)
        shown[id_at(conflict, i)] = true;
    shown[json_integer_value(json_object_get(report, "culprit"))] = true;
    const json_t *order = json_object_get(report, "order");
    for (size_t i = 0; i < json_array_size(order) && i < SHOWN_OF_ORDER; i++)
        shown[id_at(order, json_array_size(order) - 1 - i)] = true;
    return shown;
}

static json_int_t time_at(const json_t *operation, const char *key)
{
    const json_t *time = json_object_get(operation, key);
    return json_is_integer(time) ? json_integer_value(time) : INT64_MAX;
}

static bool collides(const json_t *a, const json_t *b)
{
    return time_at(a, "thread") == time_at(b, "thread") &&
           time_at(a, "call") <= time_at(b, "return") && time_at(b, "call") <= time_at(a, "return");
}

/* Gives an operation with no thread the first column that is free for as long as it runs. */
static void find_column(json_t *operation, const json_t *others)
{
    json_t *column = json_object_get(operation, "thread");
    json_integer_set(column, 0);
    for (size_t i = 0; i < json_array_size(others);) {
        bool taken = collides(operation, json_array_get(others, i));
        json_integer_set(column, json_integer_value(column) + taken);
        i = taken ? 0 : i + 1;
    }
}

static void note_lines(json_t *report, const struct history_file *file)
{
    const json_t *conflict = json_object_get(report, "conflict");
    struct words lines = {0};
    for (size_t i = 0; i < json_array_size(conflict) && i <= NAMED_LINES; i++)
        words_add(&lines, i < NAMED_LINES ? format("%u", file->lines[id_at(conflict, i)]) : "...");
    if (lines.count)
        append_note(report, json_sprintf("The conflict is called on line%s %s of the file.",
                                         lines.count > 1 ? "s" : "", words_join(&lines, ", ")));
}

void check_report_add_operations(json_t *report, const struct history_file *file)
{
    const struct history *history = &file->history;
    bool *shown = choose_shown(report, history->count);
    json_t *operations = json_array();
    for (size_t i = 0; i < history->count; i++) {
        if (!shown[i])
            continue;
        json_t *operation = history_op_json(&file->model, history, i);
        json_object_set_new(operation, "line", json_integer(file->lines[i]));
        if (history->ops[i].thread == THREAD_UNKNOWN)
            find_column(operation, operations);
        json_array_append_new(operations, operation);
    }
    free(shown);
    note_lines(report, file);
    if (json_array_size(operations) < history->count)
        append_note(
            report,
            json_sprintf("Of %zu operations, the report has the conflict and the end of the order.",
                         history->count));
    json_object_set_new(report, "operations", operations);
}

json_t *check_report_conflict(const json_t *report)
{
    const json_t *ids = json_object_get(report, "conflict");
    const json_t *operations = json_object_get(report, "operations");
    json_t *conflict = json_array();
    for (size_t i = 0; i < json_array_size(ids); i++)
        for (size_t j = 0; j < json_array_size(operations); j++)
            if (json_equal(json_object_get(json_array_get(operations, j), "id"),
                           json_array_get(ids, i)))
                json_array_append(conflict, json_array_get(operations, j));
    return conflict;
}
