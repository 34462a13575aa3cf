/* What a searching worker shares with the command that started it: one file, mapped by both. The
 * command creates it, filled with zeros. Only the worker writes to it. */
#ifndef FUZZ_ENGINE_STATUS_H
#define FUZZ_ENGINE_STATUS_H

#include <stdatomic.h>
#include <stdint.h>

enum { WORKER_STATUS_FILE_SIZE = 1 << 20 };

/* Relaxed throughout: each figure stands alone, and the final ones are read after the exit. */
struct worker_status {
    _Atomic uint64_t executions;
    _Atomic uint64_t undecided; /* Executions in which the checker ran out of budget. */
    _Atomic uint64_t edges, features, corpus_size;
    _Atomic uint64_t started_ns;  /* CLOCK_MONOTONIC at the first execution. */
    _Atomic uint64_t finished_ns; /* The same when the search ended; 0 until then. */
    _Atomic uint64_t cpu_ns;      /* The CPU time between the two. */
    _Atomic uint64_t heartbeat;   /* Counts up while one execution is taking long. */
    /* The rest of the file holds the input being run, in a form that only the worker reads. */
};

#endif
