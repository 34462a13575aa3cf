/* One outline, two media: outline.c says what a report holds and in which order, and a medium says
 * how each kind of block looks as text or as HTML. */
#ifndef REPORT_DOCUMENT_H
#define REPORT_DOCUMENT_H

#include "report/report.h"
#include "report/table.h"
#include "report/tree.h"
#include "report/view.h"

struct document {
    FILE *out;
    const struct view *view;
    const struct report_options *options;
    const struct medium *medium;
};

struct medium {
    /* How much fits: rows of a short table, and entries of a list. */
    size_t max_rows, max_entries;

    void (*title)(const struct document *, const char *title, const char *facts);
    void (*heading)(const struct document *, const char *text);
    void (*paragraph)(const struct document *, const char *text);
    void (*entry)(const struct document *, const char *label, const char *text, bool at_fault);
    /* A position and its source line; with `context`, the lines around it if there is room. */
    void (*place)(const struct document *, const struct place *place, bool context);
    void (*table)(const struct document *, const struct table *table);
    void (*tree)(const struct document *, const struct tree *tree);
    void (*verbatim)(const struct document *, const char *summary, const char *const *lines);
    void (*command)(const struct document *, const char *purpose, const char *command);

    /* Optional: what only a page can hold, before and after the table. */
    void (*overview)(const struct document *);
    void (*full_trace)(const struct document *);
};

void document_write(FILE *out, const json_t *report, const struct report_options *options,
                    const struct medium *medium);

#endif
