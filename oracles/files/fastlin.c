/* fastlin's format: a header such as "# queue", then "method value start end" on each line. */
#include "oracles/files/reader.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { FASTLIN_FIELDS = 4, FASTLIN_EMPTY = -1 };

/* In this format a response at some time precedes a call at that time. So each time becomes three:
 * for responses, for operations of no length, and for calls. */
enum { RESPONSE_TICK, INSTANT_TICK, CALL_TICK, TICKS };

bool fastlin_header(struct text comment, enum model_kind *kind)
{
    char tag[16] = {0};
    size_t length = 0;
    for (size_t i = 1; i < comment.length && comment.bytes[i] != '\n'; i++) {
        if (length == sizeof tag - 1)
            return false;
        if (!isspace((unsigned char)comment.bytes[i]))
            tag[length++] = comment.bytes[i];
    }
    return model_named(strcasecmp(tag, "priorityqueue") ? tag : "pqueue", kind);
}

static bool read_times(struct reader *reader, struct op *op, const struct datum *start_field)
{
    int64_t start, end, latest = INT64_MAX / TICKS - 1;
    if (!read_number(reader, start_field, "a time", 0, latest, &start) ||
        !read_number(reader, datum_next(start_field), "a time", 0, latest, &end))
        return false;
    if (end < start)
        return reader_fail(reader, "the operation ends before it starts");
    op->call_time = (uint64_t)start * TICKS + (start == end ? INSTANT_TICK : CALL_TICK);
    op->return_time = (uint64_t)end * TICKS + (start == end ? INSTANT_TICK : RESPONSE_TICK);
    return true;
}

static bool read_operation(struct reader *reader, const struct datum *method)
{
    const struct model *model = &reader->file->model;
    bool absent = model->kind == MODEL_SET && datum_names(method, "contains_false");
    bool present = model->kind == MODEL_SET && datum_names(method, "contains_true");
    uint8_t kind = OP_CONTAINS;
    if (!absent && !present && !read_op_kind(reader, method, &kind))
        return false;
    uint64_t offered = OP_BIT(OP_INSERT) | OP_BIT(OP_REMOVE) | OP_BIT(OP_ADD) | OP_BIT(OP_TAKE) |
                       OP_BIT(OP_PEEK) | OP_BIT(OP_STEAL);
    if (!absent && !present && (!(OP_BIT(kind) & offered) || model->kind == MODEL_MAP))
        return reader_fail(reader, "fastlin's format has no %s of a %s", datum_excerpt(method).text,
                           model_name(model->kind));
    const struct datum *value_field = datum_next(method);
    struct op *op = add_op(reader, kind, NULL);
    int64_t value;
    if (!op || !read_value(reader, value_field, &value))
        return false;
    if (kind == OP_ADD && value == FASTLIN_EMPTY)
        return reader_fail(reader, "-1 stands for \"empty\" in this format, and cannot be added");
    op->ok = op_named_by_result(op) ? value != FASTLIN_EMPTY : !absent;
    if (!op_named_by_result(op))
        op->key = value;
    else if (op->ok)
        op->result = value;
    return read_times(reader, op, datum_next(value_field));
}

bool read_fastlin_lines(struct reader *reader)
{
    reader->file->model.largest_first = reader->file->model.kind == MODEL_PQUEUE;
    while (parser_skip_gap(&reader->parser) != EOF) {
        const struct datum *line = parse_line(&reader->parser, FASTLIN_FIELDS + 1);
        if (!line)
            return false;
        if (line->children != FASTLIN_FIELDS)
            return reader_fail(
                reader, reader->file->history.count
                            ? "a line needs a method, a value, a start and an end"
                            : "this is no history: it is not JSON Lines, EDN, Jepsen's log, or "
                              "fastlin's \"method value start end\"");
        if (!read_operation(reader, datum_first(line)))
            return false;
    }
    return true;
}
