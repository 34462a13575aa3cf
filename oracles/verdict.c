#include "oracles/verdict.h"

#include <string.h>

static const char *const kind_names[FINDING_KINDS] = {
    "none", "linearizability", "invariant", "data-race", "use-after-free", "double-free",
    "leak", "deadlock",        "livelock",  "progress",  "assertion",      "crash",
};

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[] = {"ok", "finding", "unknown"};
    return names[verdict];
}

enum exit_status verdict_status(enum verdict verdict)
{
    static const enum exit_status statuses[] = {STATUS_OK, STATUS_FINDING, STATUS_UNKNOWN};
    return statuses[verdict];
}

const char *finding_kind_name(enum finding_kind kind) { return kind_names[kind]; }

enum finding_kind finding_kind_named(const char *name)
{
    for (enum finding_kind kind = FINDING_NONE; kind < FINDING_KINDS; kind++)
        if (strcmp(name, kind_names[kind]) == 0)
            return kind;
    return FINDING_NONE;
}
