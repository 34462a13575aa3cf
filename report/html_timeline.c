/* The timeline's data. Its axis counts moments, the distinct times at which a call began or ended
 * or a switch was made: order is all that matters, and a browser cannot hold 64-bit times. */
#include "report/html.h"

#include <string.h>

enum { MAX_SWITCHES = 2000 };

static void put_string(FILE *out, const char *text)
{
    fputc('"', out);
    for (; *text; text++) {
        if (strchr("\"\\<>&", *text))
            fprintf(out, "\\u%04x", (unsigned)*text);
        else
            fputc(*text, out);
    }
    fputc('"', out);
}

static size_t *moments_of(const struct view *view, size_t *count)
{
    size_t *moments = arena_array(view->arena, view->event_count, sizeof *moments);
    const struct event *previous = NULL;
    size_t switches = 0;
    for (size_t i = 0; i < view->event_count; i++) {
        const struct event *event = &view->events[i];
        if (event->type == EVENT_STEP ||
            (event->type == EVENT_SWITCH && (!event->place || switches++ >= MAX_SWITCHES)))
            continue;
        *count += !previous || previous->time != event->time;
        moments[i] = *count;
        previous = event;
    }
    return moments;
}

static void write_operations(const struct document *document, const size_t *moments)
{
    const struct view *view = document->view;
    size_t *ends = arena_array(view->arena, view->operation_count, sizeof *ends);
    for (size_t i = 0; i < view->event_count; i++)
        if (view->events[i].type == EVENT_RETURN)
            ends[view->events[i].operation - view->operations] = moments[i];

    const char *separator = "";
    for (size_t i = 0; i < view->event_count; i++) {
        const struct operation *operation = view->events[i].operation;
        if (view->events[i].type != EVENT_CALL)
            continue;
        int blame = operation == view->culprit ? 2 : operation->in_conflict;
        fprintf(document->out, "%s[%zu,%zu,%zu,%zu,%d,", separator, operation->thread->index,
                moments[i], ends[operation - view->operations], operation->rank, blame);
        put_string(document->out, view_describe_operation(view, operation));
        fputc(']', document->out);
        separator = ",\n";
    }
}

static void write_switches(const struct document *document, const size_t *moments)
{
    const struct view *view = document->view;
    const char *separator = "";
    for (size_t i = 0; i < view->event_count; i++) {
        const struct event *event = &view->events[i];
        if (event->type != EVENT_SWITCH || moments[i] == 0)
            continue;
        fprintf(document->out, "%s[%zu,%zu,%zu,", separator, moments[i], event->thread->index,
                event->to->index);
        put_string(document->out,
                   arena_format(view->arena, "%s %s at %s", event->thread->name, event->action,
                                view_describe_place(view, event->place)));
        fputc(']', document->out);
        separator = ",\n";
    }
}

void html_write_timeline_data(const struct document *document)
{
    const struct view *view = document->view;
    size_t count = 0;
    const size_t *moments = moments_of(view, &count);
    fprintf(document->out, "{\"moments\":%zu,\"threads\":[", count);
    for (size_t i = 0; i < view->thread_count; i++) {
        fputs(i > 0 ? "," : "", document->out);
        put_string(document->out, view->threads[i].name);
    }
    fputs("],\"operations\":[\n", document->out);
    write_operations(document, moments);
    fputs("],\"switches\":[\n", document->out);
    write_switches(document, moments);
    fputs("]}", document->out);
}
