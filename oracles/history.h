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
    OP_CUSTOM,   /* OP_CUSTOM + i is the adapter's operations[i]: key, value -> result */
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

/* A view: whoever fills it owns the arrays. The operations may stand in any order. */
struct history {
    struct op *ops;
    size_t count;
    struct visit *visits;
    size_t visit_count;
};

#endif
