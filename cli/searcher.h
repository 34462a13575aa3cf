/* One searching process, under libFuzzer or AFL++, that can be paused, stopped and started again.
 */
#ifndef CLI_SEARCHER_H
#define CLI_SEARCHER_H

#include "cli/worker.h"

#include <sys/types.h>

struct search_settings {
    const struct build *build;
    bool afl;
    const char *corpus;
    struct words seeds; /* Folders that are only read. */
    bool keep_going;
    struct words tuning; /* Further options of linfuzz:search. */
};

enum searcher_state { SEARCHER_IDLE, SEARCHER_RUNNING, SEARCHER_PAUSED, SEARCHER_DONE };

struct searcher {
    const struct search_settings *settings;
    struct worker worker; /* Runs single inputs of the same build and sanitizer. */
    uint64_t seed;        /* For its next start. */
    uint64_t limit;       /* On its executions over all starts; 0 is none. */
    const char *found;    /* The folder in which its failing inputs appear. */

    enum searcher_state state;
    pid_t pid;
    const struct worker_status *status; /* NULL while there is no process. */
    const char *status_file, *log, *afl_folder;
    uint64_t earlier_executions, earlier_undecided;
};

/* A new folder in `out` for the searchers' `found` folders. It is in plain view, so that an input
 * outlives a kill -9, and is removed at exit if it has none. */
const char *pending_folder(const char *out);

/* Links it if need be. */
const char *searcher_executable(const struct searcher *searcher);

/* Starts it, or lets it go on. */
void searcher_resume(struct searcher *searcher);
void searcher_pause(struct searcher *searcher);

/* Asks it to end. searcher_reap then waits, kills it if it does not, and returns its status. */
void searcher_ask_to_stop(struct searcher *searcher);
int searcher_reap(struct searcher *searcher);

/* Once its process has ended: takes over its counts, and leaves it idle. */
void searcher_reset(struct searcher *searcher);

/* Whether its process has got as far as an execution. */
static inline bool searcher_has_begun(const struct searcher *searcher)
{
    return searcher->status && searcher->status->started_ns;
}

uint64_t searcher_executions(const struct searcher *searcher);

/* Cheap enough to poll. */
bool searcher_has_found(const struct searcher *searcher);
/* The files of its failing inputs; the caller removes those that it has dealt with. */
struct words searcher_inputs(const struct searcher *searcher);

#endif
