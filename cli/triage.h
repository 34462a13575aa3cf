/* From an input that failed to a shrunk, explained finding. */
#ifndef CLI_TRIAGE_H
#define CLI_TRIAGE_H

#include "cli/finding.h"
#include "cli/result.h"
#include "cli/worker.h"

#define DEFAULT_SHRINK_SECONDS 30.0

struct triage {
    const char *out;
    double shrink_seconds; /* For all findings together; 0 shrinks none. */
    bool may_use_tsan;

    /* What has come of it. */
    struct finding *findings; /* One for each cause. */
    size_t count;
    struct words signatures, folders; /* Each signature seen, before shrinking, and its finding. */
    const char *undecided;            /* Why some execution has no verdict, or NULL. */
};

/* Runs the input, and if it fails in a new way, saves, shrinks and prints the finding. The input is
 * on disk in the finding, or is printed, before anything else can go wrong. */
struct outcome triage_input(struct triage *triage, const struct worker *worker, const char *input);

/* Sets the verdict, and with findings the kind, the folder and "findings". */
void triage_conclude(const struct triage *triage, struct result *result);

/* Replaces the finding's input by a smaller one. False if the worker gave none in time. */
bool shrink_finding(struct finding *finding, const struct build *build, double seconds,
                    bool may_use_tsan);

#endif
