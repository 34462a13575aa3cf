#include "cli/summary.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/stored.h"
#include "report/escape.h"

#include <stdlib.h>
#include <string.h>

/* GitHub shows at most 1 MiB of summary. */
enum { MAX_LINES = 150, MAX_LINE = 400, MAX_SHOWN_REPORTS = 12 };

struct sheet {
    FILE *file;
    const char *out;
    struct obstack arena;
};

const char *summary_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static bool has_status(const json_t *finding, const char *status)
{
    return equal(summary_text(finding, "status"), status);
}

bool summary_finding_fails(const json_t *finding)
{
    return has_status(finding, "new") || has_status(finding, "known");
}

static size_t count_findings(const json_t *target, bool (*counts)(const json_t *))
{
    size_t count = 0;
    const json_t *findings = json_object_get(target, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++)
        count += counts(json_array_get(findings, i));
    return count;
}

const char *summary_result(const json_t *target)
{
    size_t failures = count_findings(target, summary_finding_fails);
    if (failures > 0)
        return format("%zu finding%s", failures, failures == 1 ? "" : "s");
    if (*summary_text(target, "error"))
        return "error";
    return *summary_text(target, "undecided") ? "undecided" : "passed";
}

static const char *printable(struct sheet *sheet, const char *text)
{
    return escape_to_line(&sheet->arena, text, strlen(text), MAX_LINE);
}

static const char *report_of(const struct sheet *sheet, const json_t *finding)
{
    const char *folder = path_join(sheet->out, summary_text(finding, "folder"));
    const char *report = try_read_file(path_join(folder, "report.txt"), NULL);
    return report ? report : summary_text(finding, "message");
}

static void put_lines(struct sheet *sheet, const char *text, const char *margin,
                      void (*put)(FILE *, const char *))
{
    for (size_t count = 0; *text && count < MAX_LINES; count++) {
        size_t length = strcspn(text, "\n");
        fputs(margin, sheet->file);
        put(sheet->file, escape_to_line(&sheet->arena, text, length, MAX_LINE));
        fputc('\n', sheet->file);
        text += length + (text[length] == '\n');
    }
}

/* `outcome` is "failure", "error", "skipped", or NULL for a pass. */
static void put_case(struct sheet *sheet, const json_t *target, const char *name,
                     const char *outcome, const char *message, const char *body)
{
    FILE *file = sheet->file;
    fprintf(file, "    <testcase classname=\"linfuzz.%s\" name=\"", summary_text(target, "name"));
    escape_write_html(file, printable(sheet, name));
    fprintf(file, "\" time=\"%.3f\">", equal(name, "search") ? number_at(target, "seconds") : 0);
    if (outcome) {
        fprintf(file, "<%s message=\"", outcome);
        escape_write_html(file, printable(sheet, message));
        fputs("\">", file);
        put_lines(sheet, body, "", escape_write_html);
        fprintf(file, "</%s>", outcome);
    }
    fputs("</testcase>\n", file);
}

static bool is_accepted(const json_t *finding) { return has_status(finding, "accepted"); }

static void put_suite(struct sheet *sheet, const json_t *target)
{
    const json_t *findings = json_object_get(target, "findings");
    const char *trouble =
        summary_text(target, *summary_text(target, "error") ? "error" : "undecided");
    fprintf(sheet->file,
            "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%d\" skipped=\"%zu\" "
            "time=\"%.3f\">\n",
            summary_text(target, "name"), json_array_size(findings) + 1,
            count_findings(target, summary_finding_fails), *trouble != '\0',
            count_findings(target, is_accepted), number_at(target, "seconds"));
    put_case(sheet, target, "search", *trouble ? "error" : NULL, trouble,
             summary_text(target, "log"));
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *outcome = summary_finding_fails(finding) ? "failure"
                              : is_accepted(finding)         ? "skipped"
                                                             : NULL;
        put_case(sheet, target, summary_text(finding, "name"), outcome,
                 summary_text(finding, "message"), report_of(sheet, finding));
    }
    fputs("  </testsuite>\n", sheet->file);
}

static void put_junit(struct sheet *sheet, const json_t *targets)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"linfuzz\">\n",
          sheet->file);
    for (size_t i = 0; i < json_array_size(targets); i++)
        put_suite(sheet, json_array_get(targets, i));
    fputs("</testsuites>\n", sheet->file);
}

static void put_plain(FILE *file, const char *text) { fputs(text, file); }

/* Other people's text goes only into indented code blocks, which nothing in it can end. */
static void put_block(struct sheet *sheet, const char *text)
{
    fputc('\n', sheet->file);
    put_lines(sheet, text, "    ", put_plain);
}

static void put_details(struct sheet *sheet, const json_t *target, size_t *reports)
{
    const char *name = summary_text(target, "name");
    for (const char *const *key = LIST("error", "undecided"); *key; key++) {
        if (!*summary_text(target, *key))
            continue;
        fprintf(sheet->file, "\n### `%s`: %s\n", name, *key);
        put_block(sheet, format("%s\n%s", summary_text(target, *key), summary_text(target, "log")));
    }
    const json_t *findings = json_object_get(target, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (has_status(finding, "fixed"))
            continue;
        fprintf(sheet->file, "\n### `%s`: %s finding `%s`\n", name, summary_text(finding, "status"),
                summary_text(finding, "folder"));
        bool whole = summary_finding_fails(finding) && (*reports)++ < MAX_SHOWN_REPORTS;
        put_block(sheet, whole ? report_of(sheet, finding) : summary_text(finding, "message"));
    }
}

static bool is_fixed(const json_t *finding) { return has_status(finding, "fixed"); }

static void put_markdown(struct sheet *sheet, const json_t *targets)
{
    fputs("## linfuzz\n\n"
          "| Target | Result | Executions | Seconds | Corpus | Past findings that stay fixed |\n"
          "| --- | --- | ---: | ---: | ---: | ---: |\n",
          sheet->file);
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *target = json_array_get(targets, i);
        fprintf(sheet->file, "| `%s` | %s | %.0f | %.1f | %.0f | %zu |\n",
                summary_text(target, "name"), summary_result(target),
                number_at(target, "executions"), number_at(target, "seconds"),
                number_at(target, "corpus"), count_findings(target, is_fixed));
    }
    size_t reports = 0;
    for (size_t i = 0; i < json_array_size(targets); i++)
        put_details(sheet, json_array_get(targets, i), &reports);
}

static void write_sheet(const char *out, const char *name, const json_t *targets,
                        void (*put)(struct sheet *, const json_t *))
{
    char *text;
    size_t size;
    struct sheet sheet = {.file = allocated(open_memstream(&text, &size)), .out = out};
    arena_init(&sheet.arena);
    put(&sheet, targets);
    arena_free(&sheet.arena);
    fclose(sheet.file);
    write_file(path_join(out, name), text, size);
    free(text);
}

void summary_write(const char *out, json_t *targets)
{
    json_t *summary = json_pack("{si sO}", "format", SUMMARY_FORMAT, "targets", targets);
    stored_write(path_join(out, "summary.json"), summary);
    json_decref(summary);
    write_sheet(out, "junit.xml", targets, put_junit);
    write_sheet(out, "summary.md", targets, put_markdown);
}

json_t *summary_read(const char *out)
{
    json_t *summary = json_load_file(path_join(out, "summary.json"), 0, NULL);
    bool readable = json_integer_value(json_object_get(summary, "format")) == SUMMARY_FORMAT;
    return readable ? json_object_get(summary, "targets") : NULL;
}
