/* Making, loading and saving a report. */
#include "report/report.h"

#include "report/escape.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

json_t *report_string(const char *bytes)
{
    struct obstack arena;
    arena_init(&arena);
    json_t *string = json_string(escape_to_utf8(&arena, bytes, strlen(bytes)));
    arena_free(&arena);
    return string;
}

json_t *report_new(const char *source, const char *target, enum verdict verdict,
                   enum finding_kind kind)
{
    return json_pack("{s:i, s:s, s:o, s:s, s:s*}", "format", REPORT_FORMAT, "source", source,
                     "target", report_string(target), "verdict", verdict_name(verdict), "kind",
                     kind == FINDING_NONE ? NULL : finding_kind_name(kind));
}

json_t *report_load(const char *path, char error[REPORT_ERROR_SIZE])
{
    FILE *file = fopen(path, "re");
    if (!file) {
        snprintf(error, REPORT_ERROR_SIZE, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    json_error_t syntax;
    json_t *report = json_loadf(file, JSON_ALLOW_NUL, &syntax);
    fclose(file);

    json_int_t format = json_integer_value(json_object_get(report, "format"));
    if (!report)
        snprintf(error, REPORT_ERROR_SIZE, "%s is damaged: line %d: %s", path, syntax.line,
                 syntax.text);
    else if (format > REPORT_FORMAT)
        snprintf(error, REPORT_ERROR_SIZE,
                 "%s has format %lld, from a newer linfuzz; this one reads up to %d", path, format,
                 REPORT_FORMAT);
    else if (format < 1 || !json_is_string(json_object_get(report, "verdict")))
        snprintf(error, REPORT_ERROR_SIZE, "%s is damaged: it has no format or no verdict", path);
    else
        return report;
    json_decref(report);
    return NULL;
}

bool report_trace_named(const char *name, enum report_trace *trace)
{
    static const char *const names[] = {"short", "calls", "steps"};
    for (enum report_trace level = REPORT_TRACE_SHORT; level <= REPORT_TRACE_STEPS; level++) {
        if (strcmp(name, names[level]) == 0) {
            *trace = level;
            return true;
        }
    }
    return false;
}

bool report_wants_color(FILE *out)
{
    const char *no_color = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(fileno(out)) && !(no_color && *no_color) && terminal &&
           strcmp(terminal, "dumb") != 0;
}

typedef void write_fn(FILE *out, const json_t *report, const struct report_options *options);

static void write_json(FILE *out, const json_t *report, const struct report_options *options)
{
    (void)options;
    json_dumpf(report, out, JSON_COMPACT);
    fputc('\n', out);
}

static bool save_file(const char *folder, const char *name, write_fn *write_report,
                      const json_t *report, const struct report_options *options)
{
    char path[PATH_MAX], draft[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (snprintf(draft, sizeof draft, "%s/.%s.%d", folder, name, getpid()) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    FILE *out = fopen(draft, "we");
    if (!out)
        return false;
    write_report(out, report, options);
    bool written = fflush(out) == 0 && !ferror(out) && fsync(fileno(out)) == 0;
    if (fclose(out) == 0 && written && rename(draft, path) == 0)
        return true;
    int cause = errno;
    unlink(draft);
    errno = cause;
    return false;
}

bool report_save(const char *folder, const json_t *report, const struct report_options *options)
{
    struct report_options plain = options ? *options : (struct report_options){0};
    plain.color = false;
    return save_file(folder, "report.json", write_json, report, &plain) &&
           save_file(folder, "report.txt", report_write_text, report, &plain) &&
           save_file(folder, "report.html", report_write_html, report, &plain);
}
