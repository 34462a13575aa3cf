/* The rr on PATH: stock rr where there are hardware counters, rr.soft where there are none.
 *
 * rr can record a run that it cannot replay, so nothing here is believed until it has replayed. */
#ifndef CLI_RR_H
#define CLI_RR_H

#include "cli/text.h"

/* The name of the trace in a finding's folder. */
#define RR_TRACE "rr-trace"

struct rr {
    const char *problem; /* Why it does not work, in a sentence; NULL if it does. */
    const char *advice;  /* How to mend that. */
    bool software_counters;
};

/* Records and replays a small static program, the first time that it is called. */
const struct rr *rr_probe(void);

/* Dies with the problem and the advice unless rr works. */
void rr_require(void);

/* The words to put before a program and its arguments, to record it into the new folder `trace`.
 * rr passes on the program's output and exit status. */
struct words rr_record_command(const char *trace, bool chaos);

/* Makes a new trace independent of the files that were run, and replays it. The replay must print
 * `proof`. Returns NULL, or a sentence that says what went wrong. */
const char *rr_pack_and_prove(const char *trace, const char *proof);

/* `rr replay`, with the kind of counters that the trace was recorded with. */
struct words rr_replay_command(const char *trace, const char *const *options);

/* rr's own words for a failure: its fatal error if it has one, or else its first line. */
const char *rr_complaint(const char *output, int status);

#endif
