/* A table of figures, written as Markdown and drawn with gnuplot. Files go to $BENCH_OUT, or to
 * build/bench/results. A failure to write one ends the benchmark. */
#ifndef BENCH_SUPPORT_TABLE_H
#define BENCH_SUPPORT_TABLE_H

#include <stdbool.h>
#include <stddef.h>

enum { TABLE_MAX_COLUMNS = 12, TABLE_MAX_ROWS = 128, TABLE_LABEL_SIZE = 96 };

struct column {
    const char *heading;
    const char *suffix; /* After each figure, such as "%" or "x". Optional. */
    bool unplotted;
};

struct table_row {
    char label[TABLE_LABEL_SIZE];
    double cells[TABLE_MAX_COLUMNS]; /* NAN is an empty cell, and INFINITY reads "never". */
};

struct table {
    const char *name;                         /* The files are NAME.md and NAME.svg. */
    const char *title;                        /* Names the unit. */
    const char *corner;                       /* The heading of the rows' labels. */
    struct column columns[TABLE_MAX_COLUMNS]; /* Up to the first with no heading. */
    bool logarithmic;
    size_t row_count;
    struct table_row rows[TABLE_MAX_ROWS];
};

/* Adds a row of empty cells, and returns them to be filled in. */
__attribute__((format(printf, 2, 3))) double *table_add_row(struct table *table, const char *label,
                                                            ...);

/* To standard output and to NAME.md. Figures keep three significant digits. */
void table_print(const struct table *table);

/* To NAME.svg: a group of bars for each row, or a line for each column. */
enum plot_style { PLOT_BARS, PLOT_LINES };
void table_plot(const struct table *table, enum plot_style style);

#endif
