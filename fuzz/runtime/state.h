/* The state that the hooks touch at every step, kept together. */
#ifndef FUZZ_RUNTIME_STATE_H
#define FUZZ_RUNTIME_STATE_H

#include "fuzz/abi.h"
#include "fuzz/runtime/fiber.h"

#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)

#define NEVER UINT64_MAX

/* Who wants to hear of each access; with none, a hook makes no call. */
enum observer {
    OBSERVE_FEATURES = 1,
    OBSERVE_TRACE = 2,
    OBSERVE_SPINNERS = 4,
    OBSERVE_STRATEGY = 8,
};

/* A loop with no scheduling point gets one after this many plain accesses. */
enum { PLAIN_BUDGET = 4096 };

struct state {
    uint64_t steps;         /* Scheduling points passed. */
    uint64_t next_decision; /* The step at which the scheduler next has to think. */
    uint64_t writes;        /* Atomic accesses that changed memory. */
    int64_t plain_budget;
    int64_t writes_to_pass; /* The strategy is asked before the write that makes this negative. */
    struct fiber *current;
    unsigned observers;
    unsigned open_choices; /* The kinds of choice that may come out other than 0. */
    bool plain_points;
    bool overlapping; /* More than one of the target's threads may be under way. */
    bool checks_races;
    bool executing;

    /* Sets of fibers. A parked one is runnable, but passed over while another can run. */
    uint32_t started, live, runnable, parked, waiting;

    uint64_t clock; /* Orders the history's calls and returns, and the trace's steps. */
    unsigned flags;
    const struct settings *settings;
};

extern struct state state;

static inline uint32_t bit_of(const struct fiber *fiber) { return UINT32_C(1) << fiber->id; }

#define FOR_EACH_FIBER(each, set)                                                                  \
    for (uint32_t rest_ = (set); rest_; rest_ &= rest_ - 1)                                        \
        for (struct fiber * (each) = &fibers[__builtin_ctz(rest_)]; (each); (each) = NULL)

#endif
