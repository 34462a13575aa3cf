/* The one-shot modes of a worker executable (docs/worker.md), each bounded so that no target can
 * hang the command. */
#ifndef CLI_WORKER_H
#define CLI_WORKER_H

#include "cli/builder.h"
#include "fuzz/engine/status.h"
#include "oracles/verdict.h"

#include <jansson.h>

/* Far above any input that a search makes. */
enum { INPUT_SIZE_LIMIT = 1 << 20 };

/* A worker that burns this much CPU time in one execution will never finish it. The runtime ends a
 * hang by itself, but under TSan its longest limit takes half a minute. */
#define HANG_CPU_SECONDS 90.0

/* A worker that has run this long without finishing an execution is stuck. */
#define STALL_SECONDS 10.0

struct worker {
    const struct build *build;
    const char *sanitizer; /* "none" or "thread". */
};

struct outcome {
    enum verdict verdict;
    enum finding_kind kind;
    const char *message, *signature;
    json_t *report;     /* Symbolized; never NULL. */
    bool killed;        /* The worker crashed or hung, so its other modes would too. */
    const char *output; /* A file with what the target printed. */
};

/* Dies with the worker's message if the adapter is faulty. */
void worker_check_adapter(const struct worker *worker);

struct outcome worker_run(const struct worker *worker, const char *input);

/* Each returns a temporary file with an input, or NULL if there is none. */
const char *worker_shrink(const struct worker *worker, const char *input, double seconds);
const char *worker_salvage(const struct worker *worker, const char *status_file);

/* Runs the files in order, and returns the line that linfuzz:features wrote for each. There are
 * fewer lines than files if the next one ended or hung the worker. */
struct words worker_features(const struct worker *worker, const char *const *inputs, size_t count);

struct rescheduled {
    const char *input; /* One that fails, or NULL. */
    uint64_t executions;
    bool complete; /* False if the search was cut short. */
};

struct rescheduled worker_reschedule(const struct worker *worker, const char *input,
                                     uint64_t executions, double seconds);

/* A new status file, mapped for reading. Its path is put in `path`. */
const struct worker_status *status_create(const char **path);
void status_release(const struct worker_status *status, const char *path);

/* What a worker wrote to `log`, without the fuzzing engine's chatter; else how it ended. */
const char *worker_complaint(const char *log, int status);

/* A path in the temporary folder that has not been used before. */
const char *fresh_path(const char *kind);

/* A temporary copy of the user's input file, so that a pipe, or "-", can be run twice. */
const char *copy_of_input(const char *path);

#endif
