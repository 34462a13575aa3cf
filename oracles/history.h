/* A history: the operations that threads called, what each returned, and when. */
#ifndef ORACLES_HISTORY_H
#define ORACLES_HISTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The return time of an operation that never answered. It may take effect or not. */
#define OP_PENDING UINT64_MAX

/* Beside each kind: what goes in, and what comes out. `ok` is the bool that the call returned. */
enum op_kind {
    OP_INSERT,   /* key, and for a map value -> ok */
    OP_CONTAINS, /* key -> ok */
    OP_LOOKUP,   /* key -> ok, result */
    OP_REMOVE,   /* key -> ok */
    OP_FIRST,    /* -> ok, result is a key */
    OP_LAST,     /* -> ok, result is a key */
    OP_NEXT,     /* key -> ok, result is a key */
    OP_PREV,     /* key -> ok, result is a key */
    OP_TRAVERSE, /* -> `result` visits, starting at visits[value] */
    OP_SNAPSHOT, /* the same */
    OP_ADD,      /* enqueue, push, a priority queue's insert: key is the value added -> ok */
    OP_TAKE,     /* dequeue, pop, delete_min -> ok, result */
    OP_PEEK,     /* find_min -> ok, result */
    OP_STEAL,    /* -> ok, result */
    /* Only history files hold the kinds from here to OP_RELEASE. */
    OP_PUT,     /* key, value: stores it, whatever was there */
    OP_DELETE,  /* key: removes it, if it was there */
    OP_GET,     /* key -> result */
    OP_APPEND,  /* key, value */
    OP_CAS,     /* key, value is the one expected, result the one to store -> ok */
    OP_ACQUIRE, /* key -> ok */
    OP_RELEASE, /* key -> ok */
    OP_CUSTOM,  /* OP_CUSTOM + i is the adapter's operations[i]: key, value -> result */
};

/* A precedes B exactly when A.return_time < B.call_time, so equal times overlap. */
struct op {
    uint64_t call_time, return_time;
    int64_t key, value, result; /* 0 where unused, and result is 0 unless ok. */
    uint32_t thread;
    uint8_t kind;
    bool ok;
};

struct visit {
    int64_t key, value;
};

struct text {
    const char *bytes;
    size_t length;
};

/* A view: whoever fills it owns the arrays. The operations may stand in any order. */
struct history {
    struct op *ops;
    size_t count;
    struct visit *visits;
    size_t visit_count;
    /* The keys and values of the register, kv and mutex models are indices into these distinct
     * texts. Text 0 is empty, and stands for nil. Other models leave this unset. */
    const struct text *texts;
};

/* Operations are numbered in 32 bits. A longer history is undecided. */
#define HISTORY_MAX_OPS 1000000000

static inline bool op_is_pending(const struct op *op) { return op->return_time == OP_PENDING; }

/* Some of a history's operations, as indices in the order of their calls. */
struct selection {
    const struct history *history;
    uint32_t *ids;
    size_t count;
};

static inline const struct op *selected(const struct selection *selection, size_t position)
{
    return &selection->history->ops[selection->ids[position]];
}

#endif
