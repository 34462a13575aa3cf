/* Supervises the searchers of one `linfuzz fuzz`. */
#ifndef CLI_SEARCH_H
#define CLI_SEARCH_H

#include "cli/searcher.h"
#include "cli/triage.h"

enum { MOST_JOBS = 1024 };

struct search_plan {
    struct search_settings settings;
    const char *sanitizer; /* NULL for both builds in turn. */
    uint64_t jobs, seed;
    uint64_t executions; /* 0 is no bound. */
    double seconds;      /* 0 is no bound. */
};

/* Searches until a bound, an interrupt or a finding, which goes through `triage`. */
struct result search_run(const struct search_plan *plan, struct triage *triage);

#endif
