/* Reports to draw, for the tests of both media. */
#ifndef TESTS_REPORT_SAMPLES_H
#define TESTS_REPORT_SAMPLES_H

#include "report/report.h"

/* lost-update.json, which has every key of the format. */
json_t *sample_report(void);

/* Operation i is `put(i)`, and overlaps the next. */
json_t *long_history(int operations, int threads, int culprit);

/* Puts `bytes` in place of every string that users or their programs choose. */
void replace_texts(json_t *value, const char *bytes);

char *as_text(const json_t *report, enum report_trace trace);
char *as_html(const json_t *report);

size_t occurrences(const char *text, const char *part);

#endif
