/* Writes a continuous run's results for programs, CI servers and people. docs/continuous.md
 * describes `targets`, the array that summary.json holds under that name. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include <jansson.h>
#include <stdbool.h>

enum { SUMMARY_FORMAT = 1 };

/* Writes summary.json, junit.xml and summary.md into `out`, or dies. */
void summary_write(const char *out, json_t *targets);

/* The targets of an earlier run; NULL if it left no summary that we can read. */
json_t *summary_read(const char *out);

/* A member that is a string, or "". */
const char *summary_text(const json_t *object, const char *key);

/* Whether one of a target's "findings" fails the run: it is neither fixed nor accepted. */
bool summary_finding_fails(const json_t *finding);

/* "passed", "2 findings", "error" or "undecided". */
const char *summary_result(const json_t *target);

#endif
