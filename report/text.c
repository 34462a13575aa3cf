/* The report as text for a terminal or a log. */
#include "report/document.h"
#include "report/escape.h"

#include <string.h>

enum { PAGE_WIDTH = 100, MIN_COLUMN_WIDTH = 10, GUTTER = 2, LABEL_WIDTH = 7 };

#define BOLD "1"
#define FAINT "2"
#define RED "1;31"
#define YELLOW "33"
#define PLAIN ""

static const char fault_mark[] = "  <==";

static void put_styled(const struct document *document, const char *style, const char *text)
{
    if (document->options->color && *style && *text)
        fprintf(document->out, "\033[%sm%s\033[0m", style, text);
    else
        fputs(text, document->out);
}

static void put_line(const struct document *document, const char *style, const char *text)
{
    put_styled(document, style, text);
    fputc('\n', document->out);
}

static void write_title(const struct document *document, const char *title, const char *facts)
{
    put_styled(document, document->view->kind == FINDING_NONE ? BOLD : RED, title);
    fprintf(document->out, " (%s)\n", facts);
}

static void write_heading(const struct document *document, const char *text)
{
    fputc('\n', document->out);
    put_line(document, BOLD, text);
}

static void write_paragraph(const struct document *document, const char *text)
{
    fprintf(document->out, "  %s\n", text);
}

static void write_entry(const struct document *document, const char *label, const char *text,
                        bool at_fault)
{
    fprintf(document->out, "%*s ", LABEL_WIDTH, label);
    put_styled(document, at_fault ? RED : PLAIN, text);
    put_line(document, RED, at_fault ? fault_mark : "");
}

static void write_place(const struct document *document, const struct place *place, bool context)
{
    (void)context;
    const char *source = view_source_line(document->view, place, place->line);
    fprintf(document->out, "%*s %s\n", LABEL_WIDTH, "", view_describe_place(document->view, place));
    if (source) {
        fprintf(document->out, "%*s   | ", LABEL_WIDTH, "");
        put_line(document, FAINT, source + strspn(source, " "));
    }
}

/* A row has one cell, so a cell may run over the columns to its right. */
struct layout {
    size_t starts[MAX_COLUMNS];
    size_t end; /* Where the source positions begin. */
};

static const char *cell_of(const struct document *document, const struct row *row)
{
    static const char *const margins[ROW_GAP + 1] = {
        [ROW_OPERATION] = "",  [ROW_CALL] = "",      [ROW_RETURN] = "", [ROW_STEP] = "| ",
        [ROW_SWITCH] = "+-- ", [ROW_SKIPPED] = "| ", [ROW_GAP] = "",
    };
    return arena_format(document->view->arena, "%s%s%s", margins[row->type], row->text,
                        row->at_fault ? fault_mark : "");
}

static size_t larger(size_t a, size_t b) { return a > b ? a : b; }

static struct layout lay_out(const struct document *document, const struct table *table)
{
    size_t widths[MAX_COLUMNS] = {0};
    for (const struct row *row = table->rows; row < table->rows + table->row_count; row++)
        if (row->type != ROW_GAP)
            widths[row->column] = larger(widths[row->column], text_width(cell_of(document, row)));

    struct layout layout = {0};
    size_t share = larger(MIN_COLUMN_WIDTH, PAGE_WIDTH * 3 / 4 / table->column_count);
    size_t start = GUTTER;
    for (size_t i = 0; i < table->column_count; i++) {
        size_t name = text_width(table->columns[i]->name);
        layout.starts[i] = start;
        layout.end = larger(layout.end, start + larger(name, widths[i]) + GUTTER);
        start += larger(name, widths[i] < share ? widths[i] : share) + GUTTER;
    }
    return layout;
}

/* Writes `text` at position `start`, unless the line has passed it. Returns the new position. */
static size_t put_at(const struct document *document, size_t position, size_t start,
                     const char *style, const char *text)
{
    if (position >= start)
        return position;
    fprintf(document->out, "%*s", (int)(start - position), "");
    put_styled(document, style, text);
    return start + text_width(text);
}

static const char *style_of(const struct row *row)
{
    if (row->at_fault)
        return RED;
    if (row->type == ROW_SWITCH)
        return YELLOW;
    return row->type == ROW_STEP ? PLAIN : row->type <= ROW_RETURN ? BOLD : FAINT;
}

/* A colon in a column stands for a call that is waiting to go on. */
static void write_row(const struct document *document, const struct table *table,
                      const struct layout *layout, const struct row *row, unsigned open_calls)
{
    size_t position = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        if (i == row->column)
            position = put_at(document, position, layout->starts[i], style_of(row),
                              cell_of(document, row));
        else if (open_calls >> i & 1)
            position = put_at(document, position, layout->starts[i], FAINT, ":");
    }
    if ((row->type == ROW_STEP || row->type == ROW_SWITCH) && row->event->place)
        put_at(document, position, layout->end, FAINT,
               view_describe_place(document->view, row->event->place));
    fputc('\n', document->out);
}

static void write_table(const struct document *document, const struct table *table)
{
    struct layout layout = lay_out(document, table);
    size_t position = 0;
    for (size_t i = 0; i < table->column_count; i++)
        position = put_at(document, position, layout.starts[i], BOLD, table->columns[i]->name);
    fprintf(document->out, "\n%*s", GUTTER, "");
    for (position = GUTTER; position + GUTTER < layout.end; position++)
        fputc('-', document->out);
    fputc('\n', document->out);

    unsigned open_calls = 0;
    for (const struct row *row = table->rows; row < table->rows + table->row_count; row++) {
        write_row(document, table, &layout, row, open_calls);
        open_calls = table_calls_after(row, open_calls);
    }
}

static void write_subtree(const struct document *document, const struct tree_node *node,
                          const char *margin)
{
    struct obstack *arena = document->view->arena;
    put_line(document, node->bad ? RED : PLAIN,
             arena_format(arena, "%s%s%s%s%s%s", node->label, *node->color ? " " : "", node->color,
                          *node->remark ? ", " : "", node->remark, node->bad ? fault_mark : ""));
    for (int side = 0; side < TREE_SIDES; side++) {
        if (!node->children[side])
            continue;
        bool last = side == TREE_RIGHT || !node->children[TREE_RIGHT];
        fprintf(document->out, "%s%c-%c ", margin, last ? '`' : '|', side == TREE_LEFT ? 'L' : 'R');
        write_subtree(document, node->children[side],
                      arena_format(arena, "%s%c   ", margin, last ? ' ' : '|'));
    }
}

static void write_tree(const struct document *document, const struct tree *tree)
{
    fputs("  ", document->out);
    write_subtree(document, tree->root, "  ");
}

static void write_verbatim(const struct document *document, const char *summary,
                           const char *const *lines)
{
    write_heading(document, summary);
    for (; *lines; lines++)
        fprintf(document->out, "%s%s\n", **lines ? "  " : "", *lines);
}

static void write_command(const struct document *document, const char *purpose, const char *command)
{
    put_line(document, FAINT, arena_format(document->view->arena, "  # %s", purpose));
    fprintf(document->out, "  %s\n", command);
}

void report_write_text(FILE *out, const json_t *report, const struct report_options *options)
{
    static const struct medium text = {
        .max_rows = 80,
        .max_entries = 10,
        .title = write_title,
        .heading = write_heading,
        .paragraph = write_paragraph,
        .entry = write_entry,
        .place = write_place,
        .table = write_table,
        .tree = write_tree,
        .verbatim = write_verbatim,
        .command = write_command,
    };
    document_write(out, report, options, &text);
}
