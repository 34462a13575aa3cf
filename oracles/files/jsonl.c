/* linfuzz's own format: an optional header, then an entry for each whole operation. */
#include "oracles/files/reader.h"
#include "oracles/files/write.h"

#include <inttypes.h>

static bool read_flag(struct reader *reader, const struct datum *datum, bool *flag)
{
    if (datum && datum->type != DATUM_BOOLEAN)
        return reader_fail(reader, "an option must be true or false, not %s",
                           datum_excerpt(datum).text);
    *flag |= datum && datum->integer;
    return true;
}

static bool read_model(struct reader *reader, const struct datum *name)
{
    for (enum model_kind kind = MODEL_SET; kind <= MODEL_MUTEX; kind++) {
        if (!datum_names(name, model_name(kind)))
            continue;
        if (kind == MODEL_CUSTOM)
            return reader_fail(reader,
                               "the history is of an adapter's own model, which no file holds");
        return reader_name_model(reader, kind);
    }
    return reader_fail(reader, "there is no model %s", datum_excerpt(name).text);
}

bool read_header(struct reader *reader, const struct entry *entry)
{
    const struct datum *const *fields = entry->fields;
    struct model *model = &reader->file->model;
    int64_t format = HISTORY_FORMAT, capacity = 0;
    if (reader->file->history.count)
        return reader_fail(reader, "a header must come before the operations");
    if (fields[FIELD_FORMAT] &&
        !read_number(reader, fields[FIELD_FORMAT], "the format", 1, INT64_MAX, &format))
        return false;
    if (format > HISTORY_FORMAT)
        return reader_fail(reader,
                           "format %" PRId64 " needs a newer linfuzz; this one reads format %d",
                           format, HISTORY_FORMAT);
    if (fields[FIELD_CAPACITY] &&
        !read_number(reader, fields[FIELD_CAPACITY], "the capacity", 0, INT64_MAX, &capacity))
        return false;
    model->capacity = model->capacity ? model->capacity : (size_t)capacity;
    return (!fields[FIELD_MODEL] || read_model(reader, fields[FIELD_MODEL])) &&
           read_flag(reader, fields[FIELD_SPURIOUS_EMPTY], &model->spurious_empty) &&
           read_flag(reader, fields[FIELD_SPURIOUS_FULL], &model->spurious_full) &&
           read_flag(reader, fields[FIELD_LARGEST_FIRST], &model->largest_first);
}

static bool read_argument_list(struct reader *reader, struct op *op, const struct datum *list)
{
    const struct datum *arguments[OP_MAX_ARGUMENTS] = {list};
    if (!list || list->type != DATUM_LIST)
        return read_arguments(reader, op, arguments, datum_is_given(list));
    for (uint32_t i = 0; i < list->children && i < OP_MAX_ARGUMENTS; i++)
        arguments[i] = i ? datum_next(arguments[i - 1]) : datum_first(list);
    return read_arguments(reader, op, arguments, list->children);
}

bool read_timed_op(struct reader *reader, const struct entry *entry)
{
    const struct datum *const *fields = entry->fields;
    if (reader->events)
        return reader_fail(reader, "operations with times cannot be mixed with Jepsen's events");
    reader->timed = true;
    if (!fields[FIELD_OP] || !fields[FIELD_CALL])
        return reader_fail(reader, "the operation has no \"%s\"", fields[FIELD_OP] ? "call" : "op");
    uint8_t kind;
    int64_t call, end;
    if (!read_op_kind(reader, fields[FIELD_OP], &kind) ||
        !read_number(reader, fields[FIELD_CALL], "a time", 0, INT64_MAX, &call))
        return false;
    struct op *op = add_op(reader, kind, fields[FIELD_THREAD]);
    if (!op || !read_argument_list(reader, op, fields[FIELD_ARGS]))
        return false;
    op->call_time = (uint64_t)call;
    if (!datum_is_given(fields[FIELD_RETURN]))
        return !datum_is_given(fields[FIELD_RESULT]) ||
               reader_fail(reader, "the operation has a \"result\" but no \"return\"");
    if (!read_number(reader, fields[FIELD_RETURN], "a time", 0, INT64_MAX, &end))
        return false;
    if (end < call)
        return reader_fail(
            reader, "the operation returns at %" PRId64 ", before its call at %" PRId64, end, call);
    op->return_time = (uint64_t)end;
    return read_result(reader, op, fields[FIELD_RESULT]);
}
