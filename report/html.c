/* The report as one page that needs no network. Only the timeline needs a script, so the rest can
 * be read where a CI server turns scripts off. */
#include "report/html.h"

#include "report/escape.h"

#include <string.h>

enum { MAX_FULL_TRACE_ROWS = 3000 };

#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"" path "\"\n.byte 0\n.popsection");        \
    extern const char(name)[] __attribute__((visibility("hidden")))

EMBED(page_style, "report/page/style.css");
EMBED(page_timeline, "report/page/timeline.html");
EMBED(page_script, "report/page/timeline.js");

/* All text goes through here; the markup around it is always a literal. */
static void put(const struct document *document, const char *before, const char *text,
                const char *after)
{
    fputs(before, document->out);
    escape_write_html(document->out, text);
    fputs(after, document->out);
}

static void write_title(const struct document *document, const char *title, const char *facts)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
          document->out);
    put(document, "<title>", title, "</title>\n");
    fprintf(document->out, "<style>\n%s</style>\n<body>\n<section class=\"verdict%s\">\n",
            page_style, document->view->kind == FINDING_NONE ? "" : " failed");
    put(document, "<h1>", title, "</h1>\n");
    put(document, "<p class=\"facts\">", facts, "</p>\n");
}

static void write_heading(const struct document *document, const char *text)
{
    put(document, "</section>\n<section>\n<h2>", text, "</h2>\n");
}

static void write_paragraph(const struct document *document, const char *text)
{
    put(document, "<p>", text, "</p>\n");
}

static void write_entry(const struct document *document, const char *label, const char *text,
                        bool at_fault)
{
    put(document, at_fault ? "<div class=\"entry fault\"><b>" : "<div class=\"entry\"><b>", label,
        "</b>");
    put(document, "<span>", text, "</span></div>\n");
}

static void write_place(const struct document *document, const struct place *place, bool context)
{
    put(document, "<div class=\"place\"><div title=\"", place->path, "\">");
    put(document, "", view_describe_place(document->view, place), "</div>");
    json_int_t reach = context ? CONTEXT_LINES : 0;
    for (json_int_t line = place->line - reach; line <= place->line + reach; line++) {
        const char *source = view_source_line(document->view, place, line);
        if (!source)
            continue;
        fprintf(document->out, "<pre%s><i>%lld</i>", line == place->line ? " class=\"here\"" : "",
                line);
        put(document, "", source, "</pre>");
    }
    fputs("</div>\n", document->out);
}

static void write_source_cells(const struct document *document, const struct row *row)
{
    bool has_place = (row->type == ROW_STEP || row->type == ROW_SWITCH) && row->event->place;
    if (!has_place) {
        fputs("<td colspan=\"2\">", document->out);
        return;
    }
    const struct place *place = row->event->place;
    const char *source = view_source_line(document->view, place, place->line);
    put(document, "<td class=\"where\">", view_describe_place(document->view, place), "");
    put(document, "<td class=\"source\">", source ? source + strspn(source, " ") : "", "");
}

static void write_row(const struct document *document, const struct table *table,
                      const struct row *row, unsigned open_calls)
{
    static const char *const classes[ROW_GAP + 1] = {
        [ROW_OPERATION] = "call", [ROW_CALL] = "call",     [ROW_RETURN] = "call",
        [ROW_STEP] = "step",      [ROW_SWITCH] = "switch", [ROW_SKIPPED] = "step skipped",
    };
    if (row->type == ROW_GAP) {
        fprintf(document->out, "<tr><td class=\"skipped\" colspan=\"%zu\">",
                table->column_count + 2);
        put(document, "", row->text, "\n");
        return;
    }
    fputs(row->type == ROW_SWITCH ? "<tr class=\"turn\">" : "<tr>", document->out);
    for (size_t i = 0; i < table->column_count; i++) {
        if (i != row->column) {
            fputs(open_calls >> i & 1 ? "<td class=\"waiting\">" : "<td>", document->out);
            continue;
        }
        fprintf(document->out, "<td class=\"%s%s\">", classes[row->type],
                row->at_fault ? " fault" : "");
        put(document, "", row->text, "");
    }
    write_source_cells(document, row);
    fputc('\n', document->out);
}

static void write_table(const struct document *document, const struct table *table)
{
    fputs("<div class=\"wide\"><table>\n<tr>", document->out);
    for (size_t i = 0; i < table->column_count; i++)
        put(document, "<th>", table->columns[i]->name, "");
    fprintf(document->out, "<th colspan=\"2\">%s\n", document->view->step_count ? "Source" : "");
    unsigned open_calls = 0;
    for (const struct row *row = table->rows; row < table->rows + table->row_count; row++) {
        write_row(document, table, row, open_calls);
        open_calls = table_calls_after(row, open_calls);
    }
    fputs("</table></div>\n", document->out);
}

static void write_full_trace(const struct document *document)
{
    if (document->view->step_count == 0)
        return;
    struct table table = table_build(document->view, REPORT_TRACE_STEPS, MAX_FULL_TRACE_ROWS);
    fputs("<details><summary>Every step</summary>\n", document->out);
    write_table(document, &table);
    fputs("</details>\n", document->out);
}

static void write_verbatim(const struct document *document, const char *summary,
                           const char *const *lines)
{
    write_heading(document, summary);
    fputs("<pre class=\"wide\">", document->out);
    for (; *lines; lines++)
        put(document, "", *lines, "\n");
    fputs("</pre>\n", document->out);
}

static void write_command(const struct document *document, const char *purpose, const char *command)
{
    put(document, "<p>", purpose, "</p>");
    put(document, "<pre class=\"command\">", command, "</pre>\n");
}

static void write_timeline(const struct document *document)
{
    if (document->view->operation_count == 0)
        return;
    write_heading(document, "Timeline");
    fprintf(document->out, "%s<script type=\"application/json\" id=\"history\">", page_timeline);
    html_write_timeline_data(document);
    fprintf(document->out, "</script>\n<script>\n%s</script>\n", page_script);
}

void report_write_html(FILE *out, const json_t *report, const struct report_options *options)
{
    static const struct medium html = {
        .max_rows = 300,
        .max_entries = 24,
        .title = write_title,
        .heading = write_heading,
        .paragraph = write_paragraph,
        .entry = write_entry,
        .place = write_place,
        .table = write_table,
        .tree = html_write_tree,
        .verbatim = write_verbatim,
        .command = write_command,
        .overview = write_timeline,
        .full_trace = write_full_trace,
    };
    /* The page has every call in its timeline and every step a click away, whatever the trace. */
    struct report_options page = {.commands = options ? options->commands : NULL};
    document_write(out, report, &page, &html);
    fputs("</section>\n</body>\n</html>\n", out);
}
