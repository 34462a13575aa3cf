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
    bool largest_first;                   /* MODEL_PQUEUE gives its largest value. */
    const struct linfuzz_adapter *custom; /* MODEL_CUSTOM: its operations and state. */
};

/* The name that users of this model know an operation by: "enqueue", "delete_min". */
const char *model_op_name(const struct model *model, unsigned kind);

/* "set", "pqueue": the word that `linfuzz check --model` takes. */
const char *model_name(enum model_kind kind);

/* False if no model that a file can hold has that name. */
bool model_named(const char *name, enum model_kind *kind);

static inline bool model_is_container(const struct model *model)
{
    return model->kind >= MODEL_QUEUE && model->kind <= MODEL_DEQUE;
}

/* Whether keys and values are indices into the history's texts. */
static inline bool model_uses_texts(const struct model *model)
{
    return model->kind >= MODEL_REGISTER;
}

#define OP_BIT(kind) (UINT64_C(1) << (kind))

/* The kinds that never change the state. */
#define OP_QUERIES                                                                                 \
    (OP_BIT(OP_CONTAINS) | OP_BIT(OP_LOOKUP) | OP_BIT(OP_FIRST) | OP_BIT(OP_LAST) |                \
     OP_BIT(OP_SNAPSHOT) | OP_BIT(OP_PEEK) | OP_BIT(OP_GET) | OP_WEAK_QUERIES)
/* The kinds that promise the traversal guarantees, and are not linearizable. */
#define OP_WEAK_QUERIES (OP_BIT(OP_NEXT) | OP_BIT(OP_PREV) | OP_BIT(OP_TRAVERSE))
/* The linearizable kinds that look at more than one key. */
#define OP_WIDE_QUERIES (OP_BIT(OP_FIRST) | OP_BIT(OP_LAST) | OP_BIT(OP_SNAPSHOT))
/* The kinds that answer nothing. */
#define OP_BLIND (OP_BIT(OP_PUT) | OP_BIT(OP_DELETE) | OP_BIT(OP_APPEND))
/* The kinds that return visits. */
#define OP_TRAVERSALS (OP_BIT(OP_TRAVERSE) | OP_BIT(OP_SNAPSHOT))

static inline bool op_is(const struct op *op, uint64_t kinds) { return OP_BIT(op->kind) & kinds; }

/* In every model, an operation that answers false has changed nothing. */
static inline bool op_only_reads(const struct op *op)
{
    return op_is(op, OP_QUERIES) || (!op->ok && !op_is_pending(op));
}

static inline bool op_named_by_result(const struct op *op)
{
    return op_is(op, OP_BIT(OP_TAKE) | OP_BIT(OP_PEEK) | OP_BIT(OP_STEAL) | OP_BIT(OP_FIRST) |
                         OP_BIT(OP_LAST));
}

/* The key or value that an operation is about. */
static inline int64_t op_subject(const struct op *op)
{
    return op_named_by_result(op) ? op->result : op->key;
}

/* Whether the answer is a key or value, or else none. Traversals aside, the others answer a bool.
 */
static inline bool op_returns_value(const struct op *op)
{
    return op_named_by_result(op) || op->kind >= OP_CUSTOM ||
           op_is(op, OP_BIT(OP_LOOKUP) | OP_BIT(OP_NEXT) | OP_BIT(OP_PREV) | OP_BIT(OP_GET));
}

enum { OP_MAX_ARGUMENTS = 3 };

/* Lists the arguments as a caller would write them, and returns how many. */
unsigned op_arguments(const struct model *model, const struct op *op,
                      int64_t arguments[OP_MAX_ARGUMENTS]);

#endif
