#include "oracles/model.h"

#include <strings.h>

static const char *const model_names[] = {
    [MODEL_SET] = "set",      [MODEL_MAP] = "map",       [MODEL_QUEUE] = "queue",
    [MODEL_STACK] = "stack",  [MODEL_PQUEUE] = "pqueue", [MODEL_DEQUE] = "deque",
    [MODEL_CUSTOM] = "model", [MODEL_KV] = "kv",         [MODEL_REGISTER] = "register",
    [MODEL_MUTEX] = "mutex",
};

const char *model_name(enum model_kind kind) { return model_names[kind]; }

bool model_named(const char *name, enum model_kind *kind)
{
    for (enum model_kind each = MODEL_SET; each <= MODEL_MUTEX; each++) {
        if (each != MODEL_CUSTOM && strcasecmp(name, model_names[each]) == 0) {
            *kind = each;
            return true;
        }
    }
    return false;
}

const char *model_op_name(const struct model *model, unsigned kind)
{
    static const char *const usual[OP_CUSTOM] = {
        [OP_INSERT] = "insert",     [OP_CONTAINS] = "contains", [OP_LOOKUP] = "lookup",
        [OP_REMOVE] = "remove",     [OP_FIRST] = "first",       [OP_LAST] = "last",
        [OP_NEXT] = "next",         [OP_PREV] = "prev",         [OP_TRAVERSE] = "traverse",
        [OP_SNAPSHOT] = "snapshot", [OP_ADD] = "push",          [OP_TAKE] = "pop",
        [OP_PEEK] = "peek",         [OP_STEAL] = "steal",       [OP_PUT] = "put",
        [OP_DELETE] = "discard",    [OP_GET] = "get",           [OP_APPEND] = "append",
        [OP_CAS] = "cas",           [OP_ACQUIRE] = "acquire",   [OP_RELEASE] = "release",
    };
    static const char *const special[MODEL_MUTEX + 1][OP_CUSTOM] = {
        [MODEL_SET] = {[OP_PUT] = "add"},
        [MODEL_QUEUE] = {[OP_ADD] = "enqueue", [OP_TAKE] = "dequeue"},
        [MODEL_PQUEUE] = {[OP_ADD] = "insert", [OP_TAKE] = "delete_min", [OP_PEEK] = "find_min"},
        [MODEL_REGISTER] = {[OP_PUT] = "write", [OP_GET] = "read"},
    };
    if (kind >= OP_CUSTOM)
        return model->custom->operations[kind - OP_CUSTOM].name;
    if (model->largest_first && (kind == OP_TAKE || kind == OP_PEEK))
        return kind == OP_TAKE ? "delete_max" : "find_max";
    return special[model->kind][kind] ? special[model->kind][kind] : usual[kind];
}

unsigned op_arguments(const struct model *model, const struct op *op,
                      int64_t arguments[OP_MAX_ARGUMENTS])
{
    uint64_t without_key = OP_WIDE_QUERIES | OP_BIT(OP_TRAVERSE) | OP_BIT(OP_TAKE) |
                           OP_BIT(OP_PEEK) | OP_BIT(OP_STEAL);
    uint64_t with_value = OP_BIT(OP_INSERT) | OP_BIT(OP_PUT) | OP_BIT(OP_APPEND) | OP_BIT(OP_CAS);
    bool has_key = !op_is(op, without_key) && (op->key || !model_uses_texts(model));
    bool has_value = op_is(op, with_value) && model->kind != MODEL_SET;
    if (op->kind >= OP_CUSTOM) {
        unsigned declared = model->custom->operations[op->kind - OP_CUSTOM].arguments;
        has_key = declared >= 1;
        has_value = declared >= 2;
    }
    unsigned count = 0;
    if (has_key)
        arguments[count++] = op->key;
    if (has_value)
        arguments[count++] = op->value;
    if (op->kind == OP_CAS)
        arguments[count++] = op->result;
    return count;
}
