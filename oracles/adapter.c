#include "oracles/adapter.h"

#include <string.h>

const char *adapter_kind_name(enum linfuzz_kind kind)
{
    static const char *const names[] = {"set",    "map",   "queue", "stack",
                                        "pqueue", "deque", "model", "program"};
    return names[kind - LINFUZZ_KIND_SET];
}

struct model adapter_model(const struct linfuzz_adapter *adapter)
{
    static const enum model_kind kinds[] = {MODEL_SET,    MODEL_MAP,   MODEL_QUEUE,  MODEL_STACK,
                                            MODEL_PQUEUE, MODEL_DEQUE, MODEL_CUSTOM, MODEL_CUSTOM};
    return (struct model){
        .kind = kinds[adapter->kind - LINFUZZ_KIND_SET],
        .capacity = adapter->capacity,
        .spurious_empty = adapter->may_fail_spuriously,
        .spurious_full = adapter->may_fail_spuriously || adapter->may_refuse_spuriously,
        .custom = adapter,
    };
}

unsigned adapter_op_kinds(const struct linfuzz_adapter *adapter,
                          uint8_t kinds[LINFUZZ_MAX_OPERATIONS])
{
    static const struct {
        unsigned count;
        uint8_t kinds[LINFUZZ_MAX_OPERATIONS];
    } tables[LINFUZZ_KIND_PROGRAM + 1] = {
        [LINFUZZ_KIND_SET] = {3, {OP_INSERT, OP_REMOVE, OP_CONTAINS}},
        [LINFUZZ_KIND_MAP] = {9,
                              {OP_INSERT, OP_REMOVE, OP_LOOKUP, OP_FIRST, OP_LAST, OP_NEXT, OP_PREV,
                               OP_TRAVERSE, OP_SNAPSHOT}},
        [LINFUZZ_KIND_QUEUE] = {2, {OP_ADD, OP_TAKE}},
        [LINFUZZ_KIND_STACK] = {2, {OP_ADD, OP_TAKE}},
        [LINFUZZ_KIND_PQUEUE] = {3, {OP_ADD, OP_TAKE, OP_PEEK}},
        [LINFUZZ_KIND_DEQUE] = {3, {OP_ADD, OP_TAKE, OP_STEAL}},
    };
    if (adapter->kind != LINFUZZ_KIND_MODEL) {
        memcpy(kinds, tables[adapter->kind].kinds, LINFUZZ_MAX_OPERATIONS);
        return tables[adapter->kind].count;
    }
    unsigned count = 0;
    for (; count < LINFUZZ_MAX_OPERATIONS && adapter->operations[count].name; count++)
        kinds[count] = (uint8_t)(OP_CUSTOM + count);
    return count;
}

typedef bool add_fn(void *self, int64_t value);
typedef bool take_fn(void *self, int64_t *value);

static add_fn *adder(const struct linfuzz_adapter *adapter)
{
    if (adapter->kind == LINFUZZ_KIND_PQUEUE)
        return adapter->insert;
    return adapter->kind == LINFUZZ_KIND_QUEUE ? adapter->enqueue : adapter->push;
}

static take_fn *taker(const struct linfuzz_adapter *adapter)
{
    if (adapter->kind == LINFUZZ_KIND_PQUEUE)
        return adapter->delete_min;
    return adapter->kind == LINFUZZ_KIND_QUEUE ? adapter->dequeue : adapter->pop;
}

bool adapter_offers(const struct linfuzz_adapter *adapter, unsigned kind)
{
    const bool offered[OP_CUSTOM] = {
        [OP_INSERT] = adapter->insert,     [OP_CONTAINS] = adapter->contains,
        [OP_LOOKUP] = adapter->lookup,     [OP_REMOVE] = adapter->remove,
        [OP_FIRST] = adapter->first,       [OP_LAST] = adapter->last,
        [OP_NEXT] = adapter->next,         [OP_PREV] = adapter->prev,
        [OP_TRAVERSE] = adapter->traverse, [OP_SNAPSHOT] = adapter->snapshot,
        [OP_ADD] = adder(adapter),         [OP_TAKE] = taker(adapter),
        [OP_PEEK] = adapter->find_min,     [OP_STEAL] = adapter->steal,
    };
    return kind < OP_CUSTOM ? offered[kind] : adapter->operations[kind - OP_CUSTOM].run != NULL;
}

unsigned adapter_usable_threads(const struct linfuzz_adapter *adapter, unsigned wanted)
{
    if (adapter->kind == LINFUZZ_KIND_PROGRAM)
        return adapter->threads;
    uint64_t most = UINT64_MAX;
    if (adapter->kind == LINFUZZ_KIND_DEQUE && adapter->consumers)
        most = 1 + (uint64_t)adapter->consumers;
    else if (adapter->producers && adapter->consumers)
        most = (uint64_t)adapter->producers + adapter->consumers;
    return most < wanted ? (unsigned)most : wanted;
}

bool adapter_permits(const struct linfuzz_adapter *adapter, unsigned kind, unsigned thread,
                     unsigned threads)
{
    if (adapter->kind == LINFUZZ_KIND_DEQUE)
        return (kind == OP_STEAL) == (thread != 0);
    if (kind == OP_ADD)
        return !adapter->producers || thread < adapter->producers;
    if (kind == OP_TAKE || kind == OP_PEEK)
        return !adapter->consumers || threads - thread <= adapter->consumers;
    return true;
}

void adapter_key_range(const struct linfuzz_adapter *adapter, int64_t *min, int64_t *max)
{
    bool given = adapter->key_min || adapter->key_max;
    *min = given ? adapter->key_min : 1;
    *max = given ? adapter->key_max : INT64_C(1) << 30;
}

unsigned adapter_wait_free_steps(const struct linfuzz_adapter *adapter, unsigned kind)
{
    struct model model = adapter_model(adapter);
    const char *name = model_op_name(&model, kind);
    for (unsigned i = 0; i < LINFUZZ_MAX_OPERATIONS && adapter->wait_free[i].operation; i++)
        if (strcmp(adapter->wait_free[i].operation, name) == 0)
            return adapter->wait_free[i].steps;
    return 0;
}

static bool insert(const struct linfuzz_adapter *adapter, void *self, const struct op *op)
{
    if (adapter->kind != LINFUZZ_KIND_MAP)
        return adapter->insert(self, op->key);
    return ((const union linfuzz_any_adapter *)adapter)->map.insert(self, op->key, op->value);
}

void adapter_perform(const struct linfuzz_adapter *adapter, void *self, struct op *op,
                     linfuzz_visit_fn *visit, void *context)
{
    int64_t result = 0;
    bool ok = true;
    switch (op->kind) {
    case OP_INSERT:
        ok = insert(adapter, self, op);
        break;
    case OP_CONTAINS:
        ok = adapter->contains(self, op->key);
        break;
    case OP_LOOKUP:
        ok = adapter->lookup(self, op->key, &result);
        break;
    case OP_REMOVE:
        ok = adapter->remove(self, op->key);
        break;
    case OP_FIRST:
    case OP_LAST:
        ok = (op->kind == OP_FIRST ? adapter->first : adapter->last)(self, &result);
        break;
    case OP_NEXT:
    case OP_PREV:
        ok = (op->kind == OP_NEXT ? adapter->next : adapter->prev)(self, op->key, &result);
        break;
    case OP_TRAVERSE:
    case OP_SNAPSHOT:
        (op->kind == OP_TRAVERSE ? adapter->traverse : adapter->snapshot)(self, visit, context);
        op->ok = true;
        return;
    case OP_ADD:
        ok = adder(adapter)(self, op->key);
        break;
    case OP_TAKE:
        ok = taker(adapter)(self, &result);
        break;
    case OP_PEEK:
        ok = adapter->find_min(self, &result);
        break;
    case OP_STEAL:
        ok = adapter->steal(self, &result);
        break;
    default:
        result = adapter->operations[op->kind - OP_CUSTOM].run(self, op->key, op->value);
    }
    op->ok = ok;
    op->result = ok ? result : 0;
}
