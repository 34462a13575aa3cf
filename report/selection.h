/* Decides which events a table shows. */
#ifndef REPORT_SELECTION_H
#define REPORT_SELECTION_H

#include "report/report.h"
#include "report/view.h"

enum showing {
    SHOW_NOTHING,   /* Not even a count. */
    SHOW_COUNT,     /* Adds to a row such as "... 12 steps". */
    SHOW_AS_REPEAT, /* The same, for the later rounds of a loop. */
    SHOW_ROW,
};

/* One for each of the view's events. */
enum showing *select_events(const struct view *view, enum report_trace trace);

/* Whether the short report lists the operation outside the table, as part of a sequential phase. */
bool is_listed_apart(const struct view *view, const struct operation *operation);

/* Whether the finding is that some thread does not finish. */
bool is_about_progress(const struct view *view);

#endif
