/* A finding's run as a debugger needs it, and its rr trace. */
#ifndef CLI_RECORDING_H
#define CLI_RECORDING_H

#include "cli/finding.h"

/* Built from the finding's own copies of the sources, so an edit cannot shift its schedule. */
struct subject {
    struct build build;
    const char *variant; /* The plainest build that shows the finding. */
    bool hangs;          /* It never reaches a verdict. */
    bool speaks;         /* It prints the finding before it ends. */
};

/* Dies if the finding has no input, or no longer fails. */
struct subject subject_of(const struct finding *finding);

/* The executable and its arguments. */
struct words subject_command(const struct subject *subject, const struct finding *finding);

struct recording {
    const char *trace; /* NULL if there is none, or it is of an input since replaced. */
    /* False for a finding that only ThreadSanitizer sees, where rr cannot replay ThreadSanitizer.
     * The trace then has the same steps, and ends without a complaint. */
    bool shows_finding;
    pid_t process; /* The one that failed, among several; else 0. */
};

struct recording recording_of(const struct finding *finding);

/* Records, packs and replays, and only then puts the trace in the finding. Dies if it cannot. */
struct recording recording_make(const struct finding *finding, const struct subject *subject);

/* Moves a proven trace, on the same file system, into the finding. */
struct recording recording_keep(const struct finding *finding, struct recording recording);

/* Says what was recorded and how to replay it. */
void recording_announce(const struct finding *finding, const struct recording *recording);

#endif
