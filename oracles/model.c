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
