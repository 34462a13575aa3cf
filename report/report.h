/* Turns the JSON of docs/report-format.md into what people read. Every function accepts a report
 * with keys missing or of the wrong type, and shows what is there. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "oracles/verdict.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

enum { REPORT_FORMAT = 1, REPORT_ERROR_SIZE = 512 };

/* A report with the keys that are always present, and with "kind" unless that is FINDING_NONE. */
json_t *report_new(const char *source, const char *target, enum verdict verdict,
                   enum finding_kind kind);

/* Like json_string, but takes any bytes: those that are not UTF-8 become \xNN. */
json_t *report_string(const char *bytes);

/* NULL, with a sentence that names the file in `error`, if the file is unreadable, damaged or of a
 * newer format. */
json_t *report_load(const char *path, char error[REPORT_ERROR_SIZE]);

/* Turns the addresses in "stacks" into source positions, and drops the frames of linfuzz's runtime
 * and of libc's start-up. A frame with no "module" belongs to `executable`, which may be NULL. */
void report_symbolize(json_t *report, const char *executable);

/* Copies the text of the source lines that the report names into it; call it after
 * report_symbolize. Lines come from `earlier`, a report of the same build, where that has them.
 * Otherwise a file is looked for in each of `folders`, by ever shorter tails of its name, and last
 * under its own name. `folders` ends with NULL. Both arguments may be NULL. */
void report_attach_sources(json_t *report, const json_t *earlier, const char *const *folders);

enum report_trace {
    REPORT_TRACE_SHORT, /* Only what explains the verdict. */
    REPORT_TRACE_CALLS, /* Every call and result. */
    REPORT_TRACE_STEPS, /* Every step of every call too: each load, store and CAS. */
};

/* Reads "short", "calls" or "steps"; false for any other name. */
bool report_trace_named(const char *name, enum report_trace *trace);

/* A command to paste next. The report quotes the words for the shell. */
struct report_command {
    const char *purpose;     /* "Run it again" */
    const char *const *argv; /* Ends with NULL. */
};

struct report_options {
    enum report_trace trace;
    bool color;                            /* See report_wants_color. */
    const struct report_command *commands; /* Ends with a NULL purpose; may be NULL. */
};

/* True for a terminal, unless NO_COLOR or TERM=dumb says otherwise. */
bool report_wants_color(FILE *out);

/* `options` may be NULL. A write error is left in `out` for the caller's ferror or fclose. */
void report_write_text(FILE *out, const json_t *report, const struct report_options *options);
void report_write_html(FILE *out, const json_t *report, const struct report_options *options);

/* Writes report.json, report.txt and report.html into a folder that exists, each whole or not at
 * all. False, with errno set, if one could not be written. */
bool report_save(const char *folder, const json_t *report, const struct report_options *options);

#endif
