/* Jepsen's events, from EDN, JSON or log lines. A call and its response are separate entries, and
 * the order of the file is the order in time. */
#include "oracles/files/reader.h"

enum event_type { EVENT_INVOKE, EVENT_OK, EVENT_FAIL, EVENT_INFO, EVENT_TYPES };

/* An event's :value, with any key taken out of it. */
struct payload {
    const struct datum *key, *value;
};

static const struct datum *second_of(const struct datum *pair)
{
    return datum_next(datum_first(pair));
}

/* The key stands in :key, or first in a pair, as jepsen.independent has it. Sets and maps also take
 * it as the whole value, but for the response to a query. */
static struct payload payload_of(const struct model *model, const struct entry *entry,
                                 const struct op *op, bool response)
{
    const struct datum *key = entry->fields[FIELD_KEY], *value = entry->fields[FIELD_VALUE];
    if (model_is_container(model))
        return op->kind == OP_ADD && !(value && value->type == DATUM_BOOLEAN)
                   ? (struct payload){value, NULL}
                   : (struct payload){NULL, value};
    if (datum_is_given(key) || op_is(op, OP_WIDE_QUERIES | OP_BIT(OP_TRAVERSE)))
        return (struct payload){key, value};
    if (datum_is_pair(value) && (op->kind != OP_CAS || datum_is_pair(second_of(value))))
        return (struct payload){datum_first(value), second_of(value)};
    if (model_uses_texts(model) || !value || value->type == DATUM_BOOLEAN ||
        (response && op_returns_value(op)))
        return (struct payload){NULL, value};
    return (struct payload){value, NULL};
}

static bool read_call(struct reader *reader, struct op *op, struct payload payload)
{
    const struct model *model = &reader->file->model;
    const struct datum *arguments[OP_MAX_ARGUMENTS];
    unsigned count = 0;
    if (datum_is_given(payload.key) && !op_is(op, OP_WIDE_QUERIES | OP_BIT(OP_TRAVERSE)))
        arguments[count++] = payload.key;
    if (op->kind == OP_CAS) {
        if (!datum_is_pair(payload.value))
            return reader_fail(reader, "the value of a cas must be a pair, [expected new]");
        arguments[count++] = datum_first(payload.value);
        arguments[count++] = second_of(payload.value);
    } else if (payload.value && model->kind != MODEL_SET &&
               op_is(op, OP_BIT(OP_INSERT) | OP_BIT(OP_PUT) | OP_BIT(OP_APPEND))) {
        arguments[count++] = payload.value;
    }
    return read_arguments(reader, op, arguments, count);
}

/* The arguments on a response replace those on the call. */
static bool reread_call(struct reader *reader, struct op *op, struct payload payload)
{
    int64_t key = op->key;
    if (datum_is_given(payload.key) && !op_named_by_result(op) && !op_is(op, OP_TRAVERSALS) &&
        !read_value(reader, payload.key, &op->key))
        return false;
    if (op->key != key && model_uses_texts(&reader->file->model))
        return reader_fail(reader, "the response is for the key %s, and its call is not",
                           datum_excerpt(payload.key).text);
    if (op->kind == OP_CAS && datum_is_pair(payload.value))
        return read_value(reader, datum_first(payload.value), &op->value) &&
               read_value(reader, second_of(payload.value), &op->result);
    bool stores = op_is(op, OP_BIT(OP_INSERT) | OP_BIT(OP_PUT) | OP_BIT(OP_APPEND));
    if (stores && datum_is_given(payload.value) && reader->file->model.kind != MODEL_SET &&
        (payload.value->type != DATUM_BOOLEAN || model_uses_texts(&reader->file->model)))
        return read_value(reader, payload.value, &op->value);
    return true;
}

static bool read_response(struct reader *reader, struct op *op, const struct entry *entry)
{
    static const struct datum yes = {.type = DATUM_BOOLEAN, .size = 1, .integer = true};
    const struct model *model = &reader->file->model;
    struct payload payload = payload_of(model, entry, op, true);
    if (!reread_call(reader, op, payload))
        return false;
    op->return_time = reader->events;
    const struct datum *result = entry->fields[FIELD_RESULT];
    bool tells = payload.value && payload.value->type == DATUM_BOOLEAN &&
                 (!model_uses_texts(model) || op->kind == OP_CAS);
    if (!result && (tells || op_returns_value(op) || op_is(op, OP_TRAVERSALS)))
        result = payload.value;
    /* With no word on whether the key was there, :ok says only that the call took effect. */
    if (!result && op->kind == OP_REMOVE)
        op->kind = OP_DELETE;
    else if (!result && op->kind == OP_INSERT && model->kind == MODEL_SET)
        op->kind = OP_PUT;
    else if (!result && op->kind == OP_INSERT)
        result = &yes;
    return read_result(reader, op, result);
}

static uint32_t *open_call_of(struct reader *reader, const struct datum *process)
{
    struct budget *budget = reader->source.budget;
    size_t known = reader->processes.count;
    int64_t number;
    if (!append_canonical(reader, &reader->processes, process))
        return NULL;
    uint32_t *calls = buffer_reserve(&reader->open_calls, budget, known + 1, sizeof *calls);
    if (!calls || !intern_finish(&reader->processes, budget, &number)) {
        source_out_of_memory(&reader->source);
        return NULL;
    }
    calls[known] = 0;
    return &calls[number];
}

static bool read_invocation(struct reader *reader, const struct entry *entry, uint8_t kind,
                            uint32_t *open_call)
{
    struct history_file *file = reader->file;
    if (*open_call)
        return reader_fail(reader, "process %s calls again while its call on line %u is unanswered",
                           datum_excerpt(entry->fields[FIELD_PROCESS]).text,
                           file->lines[*open_call - 1]);
    struct op *op = add_op(reader, kind, entry->fields[FIELD_PROCESS]);
    if (!op)
        return false;
    op->call_time = reader->events;
    *open_call = (uint32_t)file->history.count;
    return read_call(reader, op, payload_of(&file->model, entry, op, false));
}

static bool read_type(struct reader *reader, const struct datum *name, enum event_type *type)
{
    static const char *const names[EVENT_TYPES] = {"invoke", "ok", "fail", "info"};
    for (*type = 0; *type < EVENT_TYPES; ++*type)
        if (datum_names(name, names[*type]))
            return true;
    return reader_fail(reader, "an event's type must be invoke, ok, fail or info, not %s",
                       datum_excerpt(name).text);
}

bool read_event(struct reader *reader, const struct entry *entry)
{
    const struct datum *process = entry->fields[FIELD_PROCESS], *name = entry->fields[FIELD_F];
    struct history_file *file = reader->file;
    if (process && datum_names(process, "nemesis"))
        return true;
    if (reader->timed)
        return reader_fail(reader,
                           "Jepsen's events cannot be mixed with operations that have times");
    if (!process || !name || !entry->fields[FIELD_TYPE])
        return reader_fail(reader, "the event has no :%s",
                           !process ? "process"
                           : !name  ? "f"
                                    : "type");
    enum event_type type;
    uint8_t kind;
    uint32_t *open_call = open_call_of(reader, process);
    if (!open_call || !read_type(reader, entry->fields[FIELD_TYPE], &type) ||
        !reader_require_model(reader))
        return false;
    if (type == EVENT_INFO && !*open_call && !find_op_kind(&file->model, name, &kind))
        return true; /* A remark, such as a fault that was injected. */
    if (!read_op_kind(reader, name, &kind))
        return false;
    reader->events++;
    if (type == EVENT_INVOKE)
        return read_invocation(reader, entry, kind, open_call);
    if (!*open_call)
        return reader_fail(reader, "a response with no call: process %s has nothing open",
                           datum_excerpt(process).text);
    size_t index = *open_call - 1;
    struct op *op = &file->history.ops[index];
    *open_call = 0;
    if (op->kind != kind)
        return reader_fail(reader, "the response is to %s, but the call on line %u is %s",
                           model_op_name(&file->model, kind), file->lines[index],
                           model_op_name(&file->model, op->kind));
    if (type == EVENT_FAIL)
        op->call_time = OP_PENDING; /* It never happened. */
    return type != EVENT_OK || read_response(reader, op, entry);
}

void drop_failed_ops(struct reader *reader)
{
    struct history *history = &reader->file->history;
    uint32_t *lines = reader->file->line_buffer.data;
    size_t kept = 0;
    for (size_t i = 0; i < history->count; i++) {
        if (history->ops[i].call_time != OP_PENDING) {
            lines[kept] = lines[i];
            history->ops[kept++] = history->ops[i];
        }
    }
    history->count = kept;
}
