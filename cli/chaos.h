/* `linfuzz stress --rr`: real threads under rr's chaos mode. The run is a series of short
 * recordings, so that the one trace that is kept is short too. */
#ifndef CLI_CHAOS_H
#define CLI_CHAOS_H

#include "cli/finding.h"

#define CHAOS_RECORDING_SECONDS 2.0

/* Chaos mode starves threads for seconds on purpose, which must not be taken for a hang. */
#define CHAOS_PATIENCE_SECONDS 30.0

/* Adds the effort in an earlier report's "stress" to that of `report`. */
void chaos_add_effort(json_t *report, const json_t *earlier);

/* Proves the trace and moves it into the finding. Returns its new path; or says why it does not
 * replay, and returns NULL. */
const char *chaos_keep_trace(const struct finding *finding, const char *trace);

#endif
