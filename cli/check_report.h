/* The report of a history that came from a file. */
#ifndef CLI_CHECK_REPORT_H
#define CLI_CHECK_REPORT_H

#include "oracles/files/read.h"

#include <jansson.h>

/* Adds "operations" to a report that the judge has explained: all of a short history, and of a
 * long one those around the failure. Each has its "line". */
void check_report_add_operations(json_t *report, const struct history_file *file);

/* The entries of "operations" that are in the conflict. */
json_t *check_report_conflict(const json_t *report);

#endif
