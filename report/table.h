/* The execution as a table: a column for each thread, and one cell in each row. */
#ifndef REPORT_TABLE_H
#define REPORT_TABLE_H

#include "report/report.h"
#include "report/view.h"

/* With more threads than this, each row names its thread instead. */
enum { MAX_COLUMNS = 10 };

enum row_type {
    ROW_OPERATION, /* A call and its result, with nothing between them. */
    ROW_CALL,
    ROW_RETURN,
    ROW_STEP,
    ROW_SWITCH,
    ROW_SKIPPED, /* Counts what its thread's column leaves out. */
    ROW_GAP,     /* Counts what the whole table leaves out; it has no thread. */
};

struct row {
    enum row_type type;
    const char *text;
    const struct event *event; /* NULL for ROW_GAP. */
    size_t column;
    size_t number; /* Switches count from 1. */
    bool at_fault;
};

struct table {
    struct row *rows;
    size_t row_count;
    const struct thread **columns;
    size_t column_count;
};

/* Past `max_rows`, the middle of the table is left out. */
struct table table_build(const struct view *view, enum report_trace trace, size_t max_rows);

/* A bit for each column whose thread is inside a call once `row` is done, given those before. */
unsigned table_calls_after(const struct row *row, unsigned open_calls);

#endif
