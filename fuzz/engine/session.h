/* What every kind of search shares: the input being run, the count of executions, when to stop,
 * and what becomes of a failure. */
#ifndef FUZZ_ENGINE_SESSION_H
#define FUZZ_ENGINE_SESSION_H

#include "fuzz/input/mutate.h"
#include "fuzz/runtime/runtime.h"

struct session {
    /* In the status file, where it outlives the process. */
    struct input *input;
    struct plan plan;
    struct mutator mutator;
    uint64_t executions;
    uint64_t
        work; /* A measure of time spent that repeats exactly: steps, and a toll for each run. */
    /* With no folder for failures, the engine deals with them in its own way. */
    bool has_failed;
};

extern struct session session;

void session_begin(void);

/* After a change to the input's scenario. */
void session_plan(void);

/* Runs the input and counts it. A failure is saved, and ends the process unless the search is to
 * keep going; so does a call that cannot be modelled, a signal, or the bound on executions. */
const struct outcome *session_execute(unsigned flags);

/* Publishes the figures that change slowly. */
void session_publish(uint64_t corpus_size);

_Noreturn void session_end(int status);

uint64_t monotonic_ns(void);

#endif
