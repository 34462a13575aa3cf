/* What the observers are told of one step. */
#ifndef FUZZ_RUNTIME_ACCESS_H
#define FUZZ_RUNTIME_ACCESS_H

#include "fuzz/runtime/state.h"

enum action {
    ACTION_LOAD,
    ACTION_STORE,
    ACTION_RMW,
    ACTION_CAS,
    ACTION_CAS_FAILED,
    ACTION_CAS_SPURIOUS,
    ACTION_READ,
    ACTION_WRITE,
    ACTION_FENCE,
    ACTION_MALLOC,
    ACTION_FREE,
    ACTION_CALL, /* A modelled or library call, named by its site. It reads and writes `address`. */
};

struct access {
    const void *address;
    size_t size;
    /* The low 8 bytes before and after; for a failed CAS, `after` is what it expected. */
    uint64_t before, after;
    enum action action;
};

static inline bool action_writes(enum action action)
{
    return (1U << action) & (1U << ACTION_STORE | 1U << ACTION_RMW | 1U << ACTION_CAS |
                             1U << ACTION_WRITE | 1U << ACTION_FREE | 1U << ACTION_CALL);
}

void tell_observers(enum action action, const void *address, size_t size, uint64_t before,
                    uint64_t after);

static inline void observe(enum action action, const void *address, size_t size, uint64_t before,
                           uint64_t after)
{
    if (state.observers)
        tell_observers(action, address, size, before, after);
}

/* The scheduling point that opens a modelled call on `object`, which must not have been freed. */
void call_point(const void *object);
/* The same without the point: the call has waited, or goes on to a second object. */
void call_resumed(const void *object);

/* A plain access made for the target by a modelled call. */
void plain_access(const void *address, size_t size, bool writes);

/* A point only in schedules that switch at plain accesses. */
void plain_point(const void *address);

#endif
