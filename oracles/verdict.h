/* The three verdicts, the kinds of finding, and the exit status that each verdict stands for. */
#ifndef ORACLES_VERDICT_H
#define ORACLES_VERDICT_H

enum verdict { VERDICT_OK, VERDICT_FINDING, VERDICT_UNKNOWN };

enum exit_status { STATUS_OK, STATUS_FINDING, STATUS_BAD_INPUT, STATUS_UNKNOWN };

enum finding_kind {
    FINDING_NONE,
    FINDING_LINEARIZABILITY,
    FINDING_INVARIANT,
    FINDING_DATA_RACE,
    FINDING_USE_AFTER_FREE,
    FINDING_DOUBLE_FREE,
    FINDING_LEAK,
    FINDING_DEADLOCK,
    FINDING_LIVELOCK,
    FINDING_PROGRESS,
    FINDING_ASSERTION,
    FINDING_CRASH,
    FINDING_KINDS,
};

const char *verdict_name(enum verdict verdict);
enum exit_status verdict_status(enum verdict verdict);
const char *finding_kind_name(enum finding_kind kind);
/* FINDING_NONE if no kind has that name. */
enum finding_kind finding_kind_named(const char *name);

#endif
