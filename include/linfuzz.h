/* All that an adapter sees of linfuzz. docs/adapters.md is the guide.
 *
 * An adapter describes one structure with one LINFUZZ_* macro. The structure's own sources do not
 * include this header.
 */
#ifndef LINFUZZ_H
#define LINFUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `linfuzz stress` raises this to the number of threads that it runs. */
#ifndef LINFUZZ_MAX_THREADS
#define LINFUZZ_MAX_THREADS 8
#endif

#define LINFUZZ_MAX_OPERATIONS 16

/* The calling thread's index, below LINFUZZ_MAX_THREADS. It is 0 in create, check and destroy. */
unsigned linfuzz_thread(void);

enum linfuzz_kind {
    LINFUZZ_KIND_SET = 1,
    LINFUZZ_KIND_MAP,
    LINFUZZ_KIND_QUEUE,
    LINFUZZ_KIND_STACK,
    LINFUZZ_KIND_PQUEUE,
    LINFUZZ_KIND_DEQUE,
    LINFUZZ_KIND_MODEL,
    LINFUZZ_KIND_PROGRAM,
};

enum linfuzz_progress {
    LINFUZZ_BLOCKING,
    LINFUZZ_LOCK_FREE,        /* Under any schedule, some operation finishes. */
    LINFUZZ_OBSTRUCTION_FREE, /* An operation that runs alone finishes. */
};

/* A claim that an operation returns within `steps` of its own atomic accesses and synchronising
 * calls, whatever the other threads do. */
struct linfuzz_wait_free {
    const char *operation;
    unsigned steps;
};

/* One operation of a LINFUZZ_MODEL. `run` performs it on the structure and `model` on the
 * sequential state; the two must return the same. */
struct linfuzz_operation {
    const char *name;
    int64_t (*run)(void *self, int64_t first, int64_t second);
    int64_t (*model)(void *state, int64_t first, int64_t second);
    unsigned arguments; /* 0, 1 or 2, drawn from the key range. The others are 0. */
};

typedef void linfuzz_visit_fn(void *context, int64_t key, int64_t value);

/* What the macros below fill in. Always name the fields; their order may change. */
#define LINFUZZ_ADAPTER_FIELDS                                                                     \
    enum linfuzz_kind kind;                                                                        \
                                                                                                   \
    const char *name;                                                                              \
    void *(*create)(void);                                                                         \
    void (*destroy)(void *self);                                                                   \
    void (*thread_enter)(void *self, unsigned thread);                                             \
    void (*thread_leave)(void *self, unsigned thread);                                             \
    const char *(*check)(void *self);                                                              \
    enum linfuzz_progress progress;                                                                \
    struct linfuzz_wait_free wait_free[LINFUZZ_MAX_OPERATIONS];                                    \
    int64_t key_min, key_max; /* Keys and values, both ends included. Both 0: from 1 to 2^30. */   \
                                                                                                   \
    /* Containers. */                                                                              \
    size_t capacity;                                                                               \
    unsigned producers, consumers;                                                                 \
    bool may_fail_spuriously; /* An operation that overlaps another may say "empty" or "full". */  \
    bool may_refuse_spuriously; /* The same for "full" alone. */                                   \
                                                                                                   \
    /* Sets, maps and priority queues. */                                                          \
    bool (*contains)(void *self, int64_t key);                                                     \
    bool (*lookup)(void *self, int64_t key, int64_t *value);                                       \
    bool (*remove)(void *self, int64_t key);                                                       \
    bool (*delete_min)(void *self, int64_t *value);                                                \
    bool (*find_min)(void *self, int64_t *value);                                                  \
                                                                                                   \
    /* Ordered maps. */                                                                            \
    bool (*first)(void *self, int64_t *key);                                                       \
    bool (*last)(void *self, int64_t *key);                                                        \
    bool (*next)(void *self, int64_t key, int64_t *above);                                         \
    bool (*prev)(void *self, int64_t key, int64_t *below);                                         \
    void (*traverse)(void *self, linfuzz_visit_fn *visit, void *context);                          \
    void (*snapshot)(void *self, linfuzz_visit_fn *visit, void *context);                          \
                                                                                                   \
    /* Queues, stacks and deques. */                                                               \
    bool (*enqueue)(void *self, int64_t value);                                                    \
    bool (*dequeue)(void *self, int64_t *value);                                                   \
    bool (*push)(void *self, int64_t value);                                                       \
    bool (*pop)(void *self, int64_t *value);                                                       \
    bool (*steal)(void *self, int64_t *value);                                                     \
                                                                                                   \
    /* LINFUZZ_MODEL. The state is plain bytes, and starts as zeros. */                            \
    struct linfuzz_operation operations[LINFUZZ_MAX_OPERATIONS];                                   \
    size_t state_size;                                                                             \
    void (*state_init)(void *state);                                                               \
                                                                                                   \
    /* LINFUZZ_PROGRAM. */                                                                         \
    unsigned threads;                                                                              \
    void (*run)(void *self, unsigned thread);

struct linfuzz_adapter {
    LINFUZZ_ADAPTER_FIELDS
    bool (*insert)(void *self, int64_t key);
};

/* A map's `insert` takes a value too; all else is the same. */
struct linfuzz_map_adapter {
    LINFUZZ_ADAPTER_FIELDS
    bool (*insert)(void *self, int64_t key, int64_t value);
};

union linfuzz_any_adapter {
    struct linfuzz_adapter any;
    struct linfuzz_map_adapter map;
};

extern const union linfuzz_any_adapter linfuzz_adapter;

#define LINFUZZ_DEFINE(member, what, ...)                                                          \
    const union linfuzz_any_adapter linfuzz_adapter = {.member = {.kind = (what), __VA_ARGS__}}

#define LINFUZZ_SET(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_SET, __VA_ARGS__)
#define LINFUZZ_MAP(...) LINFUZZ_DEFINE(map, LINFUZZ_KIND_MAP, __VA_ARGS__)
#define LINFUZZ_QUEUE(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_QUEUE, __VA_ARGS__)
#define LINFUZZ_STACK(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_STACK, __VA_ARGS__)
#define LINFUZZ_PQUEUE(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_PQUEUE, __VA_ARGS__)
#define LINFUZZ_DEQUE(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_DEQUE, __VA_ARGS__)
#define LINFUZZ_MODEL(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_MODEL, __VA_ARGS__)
#define LINFUZZ_PROGRAM(...) LINFUZZ_DEFINE(any, LINFUZZ_KIND_PROGRAM, __VA_ARGS__)

#include "linfuzz_shapes.h"

#endif
