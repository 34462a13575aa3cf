/* A finding's folder, which docs/findings.md describes. */
#ifndef CLI_FINDING_H
#define CLI_FINDING_H

#include "cli/builder.h"
#include "report/report.h"

enum { FINDING_FORMAT = 1 };

#define DEFAULT_OUT "linfuzz-out"

/* What a command knows when it has found something. */
struct finding_draft {
    /* Symbolized. It gives the source, the kind, the sanitizer and the signature; if it has no
     * signature, one is made from the kind, the target and the message. */
    json_t *report;
    const struct build *build; /* NULL for a history that came from outside. */
    const char *input;         /* A fuzzer's input to copy, or NULL. */
    const char *history;       /* A history file to copy, or NULL. It keeps its ending. */
    /* The arguments after `linfuzz` that judge or seek it again, for a finding with no input. The
     * word FINDING_HISTORY stands for the copy of the history. Ends in NULL; may be NULL. */
    const char *const *again;
};

#define FINDING_HISTORY "{history}"

struct finding {
    const char *folder;
    const char *source; /* "fuzz", "stress" or "check". */
    enum finding_kind kind;
    const char *signature;
    const char *sanitizer;       /* "none" or "thread": the build that shows it. */
    const char *input, *history; /* Paths, or NULL. */
    bool shrunk;
    json_t *manifest; /* finding.json */
};

/* Makes OUT/KIND-SIGNATURE, whole or not at all, or dies. If that folder has the same cause in the
 * same sources, it is returned instead and gains the input; other namesakes are left alone. */
struct finding finding_save(const char *out, const struct finding_draft *draft);

/* Dies, naming the file at fault, if the folder is no finding, is damaged or is too new. */
struct finding finding_open(const char *folder);

/* The same, but returns the reason; NULL on success. */
const char *finding_try_open(const char *folder, struct finding *finding);

/* Puts a better input, with its report and build, in place of the finding's own, which is kept. */
void finding_improve(struct finding *finding, const struct finding_draft *draft);

/* Files a further input under the finding's inputs/, named by its content. */
void finding_keep_input(const struct finding *finding, const char *input);

/* Gives the folder the name that its kind and signature now call for. */
void finding_rename(struct finding *finding);

enum finding_sources {
    SOURCES_CURRENT, /* The user's files as they are now; the copies if any is gone. */
    SOURCES_SAVED,   /* The copies. */
};

/* Says on standard error when it falls back on the copies. Dies if the finding has no target. */
struct target finding_target(const struct finding *finding, enum finding_sources sources);

/* Whether `build` was made from the very files that the finding has copies of. */
bool finding_matches_build(const struct finding *finding, const struct build *build);

/* The saved report; dies if it is damaged. */
json_t *finding_report(const struct finding *finding);

/* Prints a report and the commands to paste next: to standard output, or with --json to standard
 * error. `finding` may be NULL. */
void finding_explain(const struct finding *finding, const json_t *report, enum report_trace trace);

#endif
