/* Which sequential reference a history is judged against. */
#ifndef ORACLES_MODEL_H
#define ORACLES_MODEL_H

#include "linfuzz.h"
#include "oracles/history.h"

enum model_kind {
    MODEL_SET,
    MODEL_MAP,
    MODEL_QUEUE,
    MODEL_STACK,
    MODEL_PQUEUE,
    MODEL_DEQUE,
    MODEL_CUSTOM,
    MODEL_REGISTER,
    MODEL_KV,
    MODEL_MUTEX,
};

struct model {
    enum model_kind kind;
    size_t capacity; /* Containers; 0 is unbounded. */
    /* "Empty", or "full", is accepted from an operation that overlaps any other. */
    bool spurious_empty, spurious_full;
    const struct linfuzz_adapter *custom; /* MODEL_CUSTOM: its operations and state. */
};

/* The name that users of this model know an operation by: "enqueue", "delete_min". */
const char *model_op_name(const struct model *model, unsigned kind);

#endif
