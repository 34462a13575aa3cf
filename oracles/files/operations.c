#include "oracles/files/reader.h"

#include <string.h>

struct spelling {
    const char *name;
    uint8_t kind;
};

enum { MOST_SPELLINGS = 20 };

/* What each model's operations are called, by linfuzz, Jepsen and fastlin. */
static const struct spelling spellings[MODEL_MUTEX + 1][MOST_SPELLINGS] = {
    [MODEL_SET] = {{"insert", OP_INSERT},
                   {"remove", OP_REMOVE},
                   {"contains", OP_CONTAINS},
                   {"add", OP_PUT},
                   {"discard", OP_DELETE},
                   {"snapshot", OP_SNAPSHOT},
                   {"first", OP_FIRST},
                   {"last", OP_LAST},
                   {"next", OP_NEXT},
                   {"prev", OP_PREV},
                   {"traverse", OP_TRAVERSE},
                   {"delete", OP_REMOVE},
                   {"contains?", OP_CONTAINS},
                   {"read", OP_SNAPSHOT}},
    [MODEL_MAP] = {{"insert", OP_INSERT},
                   {"remove", OP_REMOVE},
                   {"lookup", OP_LOOKUP},
                   {"contains", OP_CONTAINS},
                   {"put", OP_PUT},
                   {"discard", OP_DELETE},
                   {"snapshot", OP_SNAPSHOT},
                   {"first", OP_FIRST},
                   {"last", OP_LAST},
                   {"next", OP_NEXT},
                   {"prev", OP_PREV},
                   {"traverse", OP_TRAVERSE},
                   {"delete", OP_REMOVE},
                   {"contains?", OP_CONTAINS},
                   {"get", OP_LOOKUP},
                   {"read", OP_LOOKUP},
                   {"write", OP_PUT}},
    [MODEL_QUEUE] = {{"enqueue", OP_ADD},
                     {"dequeue", OP_TAKE},
                     {"peek", OP_PEEK},
                     {"enq", OP_ADD},
                     {"deq", OP_TAKE}},
    [MODEL_STACK] = {{"push", OP_ADD}, {"pop", OP_TAKE}, {"peek", OP_PEEK}},
    [MODEL_PQUEUE] = {{"insert", OP_ADD}, {"poll", OP_TAKE}, {"peek", OP_PEEK}},
    [MODEL_DEQUE] = {{"push", OP_ADD}, {"pop", OP_TAKE}, {"steal", OP_STEAL}},
    [MODEL_REGISTER] = {{"read", OP_GET}, {"write", OP_PUT}, {"cas", OP_CAS}},
    [MODEL_KV] = {{"get", OP_GET}, {"put", OP_PUT}, {"append", OP_APPEND}},
    [MODEL_MUTEX] = {{"acquire", OP_ACQUIRE},
                     {"release", OP_RELEASE},
                     {"lock", OP_ACQUIRE},
                     {"unlock", OP_RELEASE}},
};

bool reader_name_model(struct reader *reader, enum model_kind kind)
{
    struct history_file *file = reader->file;
    if (file->model_known && file->model.kind != kind)
        return reader_fail(reader, "the file says that its model is %s, not %s", model_name(kind),
                           model_name(file->model.kind));
    file->model.kind = kind;
    file->model_known = true;
    return true;
}

bool reader_require_model(struct reader *reader)
{
    if (reader->file->model_known)
        return true;
    reader->source.record_line = 0;
    return reader_fail(reader, "the file does not name its model; give one with --model");
}

bool find_op_kind(const struct model *model, const struct datum *name, uint8_t *kind)
{
    for (const struct spelling *known = spellings[model->kind]; known->name; known++) {
        /* A priority queue's usual names depend on its direction. */
        if (datum_names(name, known->name) ||
            (model->kind == MODEL_PQUEUE && datum_names(name, model_op_name(model, known->kind)))) {
            *kind = known->kind;
            return true;
        }
    }
    return false;
}

bool read_op_kind(struct reader *reader, const struct datum *name, uint8_t *kind)
{
    const struct model *model = &reader->file->model;
    if (!reader_require_model(reader))
        return false;
    if (find_op_kind(model, name, kind))
        return true;
    char names[160] = "";
    uint64_t listed = 0;
    for (const struct spelling *known = spellings[model->kind]; known->name; known++) {
        size_t length = strlen(names);
        if (!(listed & OP_BIT(known->kind)))
            snprintf(names + length, sizeof names - length, "%s%s", listed ? ", " : "",
                     model_op_name(model, known->kind));
        listed |= OP_BIT(known->kind);
    }
    return reader_fail(reader, "the %s model has no operation %s; it has %s",
                       model_name(model->kind), datum_excerpt(name).text, names);
}

struct op *add_op(struct reader *reader, uint8_t kind, const struct datum *thread)
{
    struct history_file *file = reader->file;
    struct budget *budget = reader->source.budget;
    size_t index = file->history.count;
    if (index == HISTORY_MAX_OPS) {
        reader_fail(reader, "there are more operations than the limit of %d", HISTORY_MAX_OPS);
        return NULL;
    }
    struct op *ops = buffer_reserve(&file->op_buffer, budget, index + 1, sizeof *ops);
    uint32_t *lines = buffer_reserve(&file->line_buffer, budget, index + 1, sizeof *lines);
    if (!ops || !lines) {
        source_out_of_memory(&reader->source);
        return NULL;
    }
    file->history.ops = ops;
    file->history.count++;
    file->lines = lines;
    lines[index] = (uint32_t)reader->source.record_line;
    int64_t number;
    bool numbered = thread && datum_integer(thread, &number) && number >= 0 && number <= INT32_MAX;
    ops[index] = (struct op){.return_time = OP_PENDING,
                             .thread = numbered ? (uint32_t)number : THREAD_UNKNOWN,
                             .kind = kind};
    return &ops[index];
}

unsigned argument_count(const struct model *model, const struct op *op)
{
    int64_t unused[OP_MAX_ARGUMENTS];
    return op_arguments(model, &(struct op){.kind = op->kind, .key = model->kind == MODEL_KV},
                        unused);
}

bool read_arguments(struct reader *reader, struct op *op, const struct datum *const *arguments,
                    unsigned count)
{
    const struct model *model = &reader->file->model;
    unsigned wanted = argument_count(model, op);
    bool key_is_optional = model->kind == MODEL_REGISTER || model->kind == MODEL_MUTEX;
    if (count != wanted && !(key_is_optional && count == wanted + 1))
        return reader_fail(reader, "%s takes %u argument%s, and has %u",
                           model_op_name(model, op->kind), wanted, wanted == 1 ? "" : "s", count);
    int64_t *const targets[OP_MAX_ARGUMENTS] = {&op->key, &op->value, &op->result};
    unsigned skipped = key_is_optional && count == wanted;
    for (unsigned i = 0; i < count && i + skipped < OP_MAX_ARGUMENTS; i++)
        if (!read_value(reader, arguments[i], targets[i + skipped]))
            return false;
    return true;
}

bool read_result(struct reader *reader, struct op *op, const struct datum *result)
{
    const char *name = model_op_name(&reader->file->model, op->kind);
    uint64_t usually_true =
        OP_BIT(OP_ADD) | OP_BIT(OP_CAS) | OP_BIT(OP_ACQUIRE) | OP_BIT(OP_RELEASE);
    bool boolean = result && result->type == DATUM_BOOLEAN;
    op->ok = true;
    if (boolean && op->kind == OP_PUT && reader->file->model.kind == MODEL_SET)
        op->kind = OP_INSERT; /* Java's add tells whether the key was new. */
    if (op_is(op, OP_BLIND | usually_true) && (!result || result->type == DATUM_NIL))
        return true;
    if (!result)
        return reader_fail(reader, "%s has returned, but has no result", name);
    if (op_is(op, OP_TRAVERSALS))
        return read_visits(reader, op, result);
    if (op_returns_value(op)) {
        op->ok = op->kind == OP_GET || (result->type != DATUM_NIL && !datum_names(result, "empty"));
        return !op->ok || read_value(reader, result, &op->result);
    }
    if (!boolean)
        return reader_fail(reader, "the result of %s must be true or false, not %s", name,
                           datum_excerpt(result).text);
    op->ok = result->integer;
    return op->ok || !op_is(op, OP_BLIND) || reader_fail(reader, "%s cannot return false", name);
}
