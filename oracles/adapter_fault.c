/* Finds what is missing from an adapter, or contradicts the rest of it. */
#include "oracles/adapter.h"

#include <stdio.h>
#include <string.h>

enum {
    SET = 1 << LINFUZZ_KIND_SET,
    MAP = 1 << LINFUZZ_KIND_MAP,
    QUEUE = 1 << LINFUZZ_KIND_QUEUE,
    STACK = 1 << LINFUZZ_KIND_STACK,
    PQUEUE = 1 << LINFUZZ_KIND_PQUEUE,
    DEQUE = 1 << LINFUZZ_KIND_DEQUE,
    MODEL = 1 << LINFUZZ_KIND_MODEL,
    PROGRAM = 1 << LINFUZZ_KIND_PROGRAM,
    CONTAINER = QUEUE | STACK | PQUEUE | DEQUE,
    ANY = SET | MAP | CONTAINER | MODEL | PROGRAM,
};

enum { MAX_STATE_SIZE = 65536, FEWEST_DISTINCT_VALUES = 1024 };

static char message[256];

#define FAULT(...) (snprintf(message, sizeof message, __VA_ARGS__), message)

static const char *field_fault(const struct linfuzz_adapter *adapter)
{
#define FIELD(name, required, allowed) {#name, adapter->name != 0, required, allowed}
    const struct {
        const char *name;
        bool given;
        unsigned required, allowed;
    } fields[] = {
        FIELD(name, ANY, ANY),
        FIELD(create, ANY, ANY),
        FIELD(insert, SET | MAP | PQUEUE, SET | MAP | PQUEUE),
        FIELD(contains, SET, SET),
        FIELD(lookup, MAP, MAP),
        FIELD(remove, 0, SET | MAP),
        FIELD(first, 0, MAP),
        FIELD(last, 0, MAP),
        FIELD(next, 0, MAP),
        FIELD(prev, 0, MAP),
        FIELD(traverse, 0, MAP),
        FIELD(snapshot, 0, MAP),
        FIELD(enqueue, QUEUE, QUEUE),
        FIELD(dequeue, QUEUE, QUEUE),
        FIELD(push, STACK | DEQUE, STACK | DEQUE),
        FIELD(pop, STACK | DEQUE, STACK | DEQUE),
        FIELD(steal, DEQUE, DEQUE),
        FIELD(delete_min, PQUEUE, PQUEUE),
        FIELD(find_min, 0, PQUEUE),
        FIELD(capacity, 0, CONTAINER),
        FIELD(producers, 0, CONTAINER),
        FIELD(consumers, 0, CONTAINER),
        FIELD(may_fail_spuriously, 0, CONTAINER),
        FIELD(may_refuse_spuriously, 0, CONTAINER),
        {"operations", adapter->operations[0].name || adapter->operations[0].run, MODEL, MODEL},
        FIELD(state_size, MODEL, MODEL),
        FIELD(state_init, 0, MODEL),
        FIELD(threads, PROGRAM, PROGRAM),
        FIELD(run, PROGRAM, PROGRAM),
    };
#undef FIELD
    const char *kind = adapter_kind_name(adapter->kind);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        if (!fields[i].given && fields[i].required & 1U << adapter->kind)
            return FAULT("the %s adapter lacks its required field .%s", kind, fields[i].name);
        if (fields[i].given && !(fields[i].allowed & 1U << adapter->kind))
            return FAULT("the field .%s does not belong in a %s adapter", fields[i].name, kind);
    }
    return NULL;
}

static const char *operations_fault(const struct linfuzz_adapter *adapter)
{
    for (unsigned i = 0; i < LINFUZZ_MAX_OPERATIONS; i++) {
        const struct linfuzz_operation *op = &adapter->operations[i];
        if (!op->name && !op->run && !op->model)
            continue;
        const char *missing = !op->name ? "name" : !op->run ? "run" : !op->model ? "model" : NULL;
        if (missing)
            return FAULT(".operations[%u] lacks its .%s", i, missing);
        if (i && !op[-1].name)
            return FAULT(".operations[%u] follows an empty entry", i);
        if (op->arguments > 2)
            return FAULT(".operations[%u] has %u .arguments; the most is 2", i, op->arguments);
    }
    if (adapter->state_size > MAX_STATE_SIZE)
        return FAULT(".state_size is %zu; the most is %d", adapter->state_size, MAX_STATE_SIZE);
    return NULL;
}

static bool offers_named(const struct linfuzz_adapter *adapter, const char *name)
{
    struct model model = adapter_model(adapter);
    uint8_t kinds[LINFUZZ_MAX_OPERATIONS];
    for (unsigned i = adapter_op_kinds(adapter, kinds); i--;)
        if (adapter_offers(adapter, kinds[i]) && strcmp(model_op_name(&model, kinds[i]), name) == 0)
            return true;
    return false;
}

static const char *claims_fault(const struct linfuzz_adapter *adapter)
{
    if (adapter->progress > LINFUZZ_OBSTRUCTION_FREE)
        return ".progress is not LINFUZZ_BLOCKING, LINFUZZ_LOCK_FREE or LINFUZZ_OBSTRUCTION_FREE";
    for (unsigned i = 0; i < LINFUZZ_MAX_OPERATIONS && adapter->wait_free[i].operation; i++) {
        const struct linfuzz_wait_free *claim = &adapter->wait_free[i];
        if (!offers_named(adapter, claim->operation))
            return FAULT(".wait_free names \"%.64s\", which is not an operation of this adapter",
                         claim->operation);
        if (!claim->steps)
            return FAULT(".wait_free gives \"%.64s\" no bound on its steps", claim->operation);
    }
    return NULL;
}

static const char *limits_fault(const struct linfuzz_adapter *adapter)
{
    int64_t min, max;
    adapter_key_range(adapter, &min, &max);
    if (min > max)
        return ".key_min is above .key_max; give both";
    if (1U << adapter->kind & (QUEUE | STACK | DEQUE) &&
        (uint64_t)max - (uint64_t)min < FEWEST_DISTINCT_VALUES - 1)
        return FAULT(".key_min and .key_max leave fewer than %d values, and the values put in a %s "
                     "are distinct",
                     FEWEST_DISTINCT_VALUES, adapter_kind_name(adapter->kind));
    if (adapter->kind == LINFUZZ_KIND_DEQUE && adapter->producers > 1)
        return FAULT(".producers is %u, but a deque has one owner", adapter->producers);
    if (adapter->threads > LINFUZZ_MAX_THREADS)
        return FAULT(".threads is %u; the most is %d", adapter->threads, LINFUZZ_MAX_THREADS);
    return NULL;
}

const char *adapter_fault(const struct linfuzz_adapter *adapter)
{
    const char *fault = field_fault(adapter);
    if (!fault)
        fault = operations_fault(adapter);
    if (!fault)
        fault = claims_fault(adapter);
    return fault ? fault : limits_fault(adapter);
}
