/* The memory that the supervisor shares with the process in which a structure lives.
 *
 * Each structure lives in a forked process, from create to destroy. So it starts with fresh statics
 * and thread-locals, and whatever way it dies, the supervisor still has the history. The two take
 * turns: the supervisor writes a round, the life plays it, the supervisor judges it.
 */
#ifndef STRESS_STAGE_H
#define STRESS_STAGE_H

#include "oracles/history.h"
#include "oracles/verdict.h"
#include "stress/limits.h"

#include <stdatomic.h>

enum {
    ROUND_MAX_KEYS = 1 << 13,
    ROUND_MAX_PLANNED = 1 << 15, /* Operations before the read-back. */
    ROUND_MAX_OPS = 2 * ROUND_MAX_PLANNED + 1,
    ROUND_MAX_VISITS = 1 << 17,
    /* Earlier times are left for the inserts that stand for what a set held before the round. */
    ROUND_FIRST_TIME = 2 * ROUND_MAX_KEYS + 1,
    STACK_MAX_FRAMES = 32,
    FAILURE_MAX_STACKS = STRESS_MAX_THREADS + 8,
};

/* In a stack, the threads that are not the adapter's. */
enum { THREAD_MAIN = -1, THREAD_OTHER = -2 };

/* One byte over the socket. The life answers ORDER_PLAY with the same byte, and ORDER_END by
 * exiting. */
enum order { ORDER_PLAY = 'p', ORDER_END = 'e' };

/* The operations from `begin` to before `end`, which one thread performs in order. */
struct script {
    uint32_t begin, end, thread;
};

/* A thread pauses at one point in `period` on average, or never if that is 0. */
struct delays {
    uint32_t period;
    uint32_t longest_ns;
    bool sleep; /* Give up the core, so that threads interleave where cores are few. */
};

struct round {
    uint64_t seed;
    struct delays delays;
    struct script prefix, readback, concurrent[STRESS_MAX_THREADS];
    uint32_t op_count, visit_count;
    uint32_t visits_per_traversal;
};

struct stack {
    char title[64];
    int thread;
    unsigned depth;
    uintptr_t frames[STACK_MAX_FRAMES]; /* Each lies within the instruction that it stands for. */
};

/* Only the thread that changes `kind` from FINDING_NONE writes the rest, except in a hang, where
 * every thread adds its own stack. */
struct failure {
    _Atomic enum finding_kind kind;
    int thread;
    char message[512];
    char picture[1 << 16]; /* The report's "structure" as JSON text, or "". */
    _Atomic unsigned stack_count, answers;
    struct stack stacks[FAILURE_MAX_STACKS];
};

struct stage {
    _Alignas(128) _Atomic uint64_t clock;
    _Atomic uint64_t heartbeat; /* Moves with progress that is no operation. */
    _Alignas(128) struct round round;
    bool turns_memory_over; /* Operations have both allocated and released memory. */
    bool ended;             /* The life ran to its end. */
    int runner_error;       /* errno of a failure of our own, such as a refused thread. */
    struct failure failure;
    /* An operation's call_time is 0 until it is called, and its return_time OP_PENDING. */
    struct op ops[ROUND_MAX_OPS];
    struct visit visits[ROUND_MAX_VISITS];
};

#endif
