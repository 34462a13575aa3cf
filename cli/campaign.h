/* What `linfuzz continuous` does for one target. Each step is a child command, so that a target
 * that does not build, or that kills its step, costs the others nothing. */
#ifndef CLI_CAMPAIGN_H
#define CLI_CAMPAIGN_H

#include "cli/roster.h"

#include <jansson.h>

struct campaign {
    const char *corpus, *out;
    const char *seeds;         /* A second corpus of the same layout, only read; may be NULL. */
    struct words fuzz_options; /* For `linfuzz fuzz`, beside its time. */
    struct words accepted;     /* Findings' names or signatures. */
    struct words merged;       /* Other runs' folders, whose results stand in for a search. */
    bool no_cmin;
};

/* Returns the target's entry in the summary. `seconds` of 0 leaves the search to other bounds. */
json_t *campaign_run(const struct campaign *campaign, const struct roster_entry *target,
                     double seconds);

#endif
