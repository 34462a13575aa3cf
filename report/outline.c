/* The sections of a report, in order. */
#include "report/document.h"
#include "report/escape.h"
#include "report/loops.h"
#include "report/selection.h"

#include <string.h>

enum { LIST_WIDTH = 90, MAX_CALLERS = 2, MAX_VERBATIM_LINES = 400 };

#define FORMAT(document, ...) arena_format((document)->view->arena, __VA_ARGS__)
#define COUNTED(document, count, noun) arena_count((document)->view->arena, count, noun)

static const char *sentence_at(const struct document *document, const char *key)
{
    const struct view *view = document->view;
    return view_text(view, json_object_get(view->report, key), SENTENCE_LIMIT);
}

static size_t max_entries(const struct document *document)
{
    bool is_short = document->options->trace == REPORT_TRACE_SHORT;
    return is_short ? document->medium->max_entries : SIZE_MAX;
}

static void write_rest(const struct document *document, size_t count, const char *noun)
{
    if (count > 0)
        document->medium->entry(
            document, "", FORMAT(document, "... %s not shown", COUNTED(document, count, noun)),
            false);
}

static const char *describe_facts(const struct document *document)
{
    const struct view *view = document->view;
    const char *facts = COUNTED(document, view->operation_count, "operation");
    const char *signature = sentence_at(document, "signature");
    if (strcmp(sentence_at(document, "source"), "stress") == 0)
        facts = FORMAT(document, "%s on real threads", facts);
    if (strcmp(sentence_at(document, "sanitizer"), "thread") == 0)
        facts = FORMAT(document, "%s, under ThreadSanitizer", facts);
    return *signature ? FORMAT(document, "%s, signature %s", facts, signature) : facts;
}

static void write_verdict(const struct document *document)
{
    const char *verdict = sentence_at(document, "verdict");
    const char *kind = sentence_at(document, "kind");
    if (strcmp(verdict, "ok") == 0)
        verdict = "nothing wrong found";
    else if (strcmp(verdict, "finding") != 0)
        verdict = "undecided";
    else if (*kind)
        verdict = FORMAT(document, "%s finding", kind);
    document->medium->title(document,
                            FORMAT(document, "%s: %s", sentence_at(document, "target"), verdict),
                            describe_facts(document));

    const char *message = sentence_at(document, "message");
    if (*message)
        document->medium->paragraph(document, message);
    const json_t *notes = json_object_get(document->view->report, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        document->medium->paragraph(
            document, view_text(document->view, json_array_get(notes, i), SENTENCE_LIMIT));
}

/* Of a long phase, the end is shown, and the culprit wherever it stands. */
static void write_phase(const struct document *document, enum phase phase, const char *heading)
{
    const struct view *view = document->view;
    size_t count = 0, limit = 2 * document->medium->max_entries;
    const struct operation **listed =
        arena_array(view->arena, view->operation_count, sizeof *listed);
    for (const struct event *event = view->events; event < view->events + view->event_count;
         event++)
        if (event->type == EVENT_CALL && event->operation->phase == phase &&
            is_listed_apart(view, event->operation))
            listed[count++] = event->operation;
    if (count == 0)
        return;

    document->medium->heading(document, heading);
    const char *line = count > limit ? FORMAT(document, "... (%zu in all)", count) : "";
    for (size_t i = 0; i < count; i++) {
        bool at_fault = listed[i] == view->culprit;
        if (i + limit < count && !at_fault)
            continue;
        const char *call = view_describe_operation(view, listed[i]);
        if (*line && text_width(line) + text_width(call) > LIST_WIDTH) {
            document->medium->paragraph(document, FORMAT(document, "%s,", line));
            line = "";
        }
        line = FORMAT(document, "%s%s%s%s", line, *line ? ", " : "", call, at_fault ? " <==" : "");
    }
    document->medium->paragraph(document, line);
}

static void write_execution(const struct document *document, const struct table *table)
{
    const struct medium *medium = document->medium;
    bool is_short = document->options->trace == REPORT_TRACE_SHORT;
    if (is_short)
        write_phase(document, PHASE_PREFIX, "Before the threads start");
    if (table->column_count > 0) {
        medium->heading(document, "What the threads did");
        medium->table(document, table);
    }
    json_int_t omitted =
        json_integer_value(json_object_get(document->view->report, "steps_omitted"));
    if (omitted > 0)
        medium->paragraph(document, FORMAT(document, "Not recorded: %s in the middle of the run.",
                                           COUNTED(document, (size_t)omitted, "step")));
    if (is_short && medium->full_trace)
        medium->full_trace(document);
    if (is_short)
        write_phase(document, PHASE_READBACK, "After the threads have ended");
}

static void write_place_and_callers(const struct document *document, const struct place *place)
{
    for (int depth = 0; place && depth <= MAX_CALLERS; depth++, place = place->caller)
        document->medium->place(document, place, depth == 0);
}

static void write_switches(const struct document *document, const struct table *table)
{
    size_t count = 0;
    for (const struct row *row = table->rows; row < table->rows + table->row_count; row++) {
        if (row->type != ROW_SWITCH || !row->event->place || count++ >= max_entries(document))
            continue;
        if (count == 1)
            document->medium->heading(document, "Switches");
        const struct event *event = row->event;
        document->medium->entry(document, FORMAT(document, "%zu.", row->number),
                                FORMAT(document, "%s %s, %s runs next", event->thread->name,
                                       event->action, event->to->name),
                                false);
        write_place_and_callers(document, event->place);
    }
    if (count > max_entries(document))
        write_rest(document, count - max_entries(document), "later switch point");
}

static void write_loop(const struct document *document, const struct trail *trail, struct loop loop)
{
    const struct place *previous = NULL;
    size_t entry = loop_entry(trail, loop), shown = 0, at = 0;
    for (; at < loop.period && shown < max_entries(document); at++) {
        const struct place *place = trail->steps[loop.start + (entry + at) % loop.period]->place;
        if (place && !(previous && previous->line == place->line &&
                       strcmp(previous->path, place->path) == 0)) {
            document->medium->place(document, place, false);
            previous = place;
            shown++;
        }
    }
    write_rest(document, loop.period - at, "step");
}

/* `last` is the thread's last event: a switch, unless it was running at the end. */
static void write_standing(const struct document *document, const struct operation *operation,
                           const struct trail *trail, const struct event *last)
{
    struct loop loop = loop_at_end(trail);
    bool frozen = last->type == EVENT_SWITCH && strcmp(last->action, "preempted") == 0 &&
                  document->view->kind == FINDING_PROGRESS;
    bool blocked = last->type == EVENT_SWITCH && strcmp(last->action, "blocked") == 0;
    bool loops = loop.length > 0 && trail->steps[loop.start]->operation == operation && !blocked &&
                 (!frozen || operation == document->view->culprit);

    const char *state = frozen ? "is frozen at" : blocked ? "is blocked at" : "stands at";
    if (loops)
        state = FORMAT(document, "keeps going round this loop of %s",
                       COUNTED(document, loop.period, "step"));
    else if (!last->place)
        state = "has not returned";
    document->medium->entry(document, operation->thread->name,
                            FORMAT(document, "%s %s", operation->text, state),
                            operation == document->view->culprit);
    if (loops)
        write_loop(document, trail, loop);
    else if (last->place)
        document->medium->place(document, last->place, true);
}

static void write_standings(const struct document *document)
{
    const struct view *view = document->view;
    const struct trail *trails = trails_of(view);
    const struct event **last = arena_array(view->arena, view->thread_count, sizeof *last);
    for (size_t i = 0; i < view->event_count; i++)
        last[view->events[i].thread->index] = &view->events[i];

    size_t count = 0;
    for (size_t i = 0; i < view->operation_count && count < max_entries(document); i++) {
        const struct operation *operation = &view->operations[i];
        if (!operation->pending)
            continue;
        if (count++ == 0)
            document->medium->heading(document, "Where each thread stands");
        size_t thread = operation->thread->index;
        write_standing(document, operation, &trails[thread], last[thread]);
    }
}

static void write_operation(const struct document *document, const char *label,
                            const struct operation *operation, const char *remark)
{
    document->medium->entry(document, label,
                            FORMAT(document, "%-4s %s%s", operation->thread->name,
                                   view_describe_operation(document->view, operation), remark),
                            operation == document->view->culprit);
}

static void write_order(const struct document *document)
{
    const struct view *view = document->view;
    if (!json_is_array(json_object_get(view->report, "order")))
        return;
    document->medium->heading(document, "The longest order that works");
    size_t limit = max_entries(document);
    size_t first = view->order_count > limit ? view->order_count - limit : 0;
    write_rest(document, first, "earlier operation");
    for (size_t i = first; i < view->order_count; i++)
        write_operation(document, FORMAT(document, "%zu.", i + 1), view->order[i], "");

    const char *state = sentence_at(document, "state");
    const char *expected = sentence_at(document, "expected");
    if (*state)
        document->medium->entry(document, "state", state, false);
    if (view->culprit)
        write_operation(document, "but", view->culprit,
                        *expected ? FORMAT(document, ", where the model gives %s", expected) : "");
}

static void write_conflict(const struct document *document)
{
    const struct view *view = document->view;
    size_t count = 0, limit = max_entries(document);
    if (json_array_size(json_object_get(view->report, "conflict")) < 2)
        return;
    for (const struct event *event = view->events; event < view->events + view->event_count;
         event++) {
        if (event->type != EVENT_CALL || !event->operation->in_conflict || count++ >= limit)
            continue;
        if (count == 1)
            document->medium->heading(document, "No order allows these results together");
        write_operation(document, "-", event->operation, "");
    }
    write_rest(document, count > limit ? count - limit : 0, "operation");
}

static void write_structure(const struct document *document)
{
    struct tree tree = tree_build(document->view);
    if (!tree.root)
        return;
    document->medium->heading(
        document, tree.drawn < tree.total
                      ? FORMAT(document, "The structure (%zu of %zu nodes)", tree.drawn, tree.total)
                      : "The structure");
    document->medium->tree(document, &tree);
}

static void write_stack(const struct document *document, const json_t *stack)
{
    const struct view *view = document->view;
    const json_t *frames = json_object_get(stack, "frames");
    size_t count = json_array_size(frames), limit = max_entries(document);
    if (count == 0)
        return;
    const char *title = view_name_at(view, stack, "title");
    const char *thread = view_thread_name(view, json_object_get(stack, "thread"));
    if (!*title)
        title = "Stack";
    document->medium->heading(document, *thread && !strstr(title, thread)
                                            ? FORMAT(document, "%s (%s)", title, thread)
                                            : title);
    for (size_t i = 0; i < count && i < limit; i++) {
        struct place place = view_place(view, json_array_get(frames, i));
        document->medium->place(document, &place, i == 0);
    }
    write_rest(document, count > limit ? count - limit : 0, "outer frame");
}

static void write_sanitizer_report(const struct document *document)
{
    const struct view *view = document->view;
    const char *text = json_string_value(json_object_get(view->report, "sanitizer_report"));
    if (!text || !*text)
        return;
    const char **lines = arena_array(view->arena, MAX_VERBATIM_LINES + 1, sizeof *lines);
    for (size_t count = 0; *text && count < MAX_VERBATIM_LINES; count++) {
        size_t length = strcspn(text, "\n");
        lines[count] = escape_to_line(view->arena, text, length, SENTENCE_LIMIT);
        text += length + (text[length] == '\n');
    }
    document->medium->verbatim(document, "The sanitizer's own report", lines);
}

static void write_commands(const struct document *document)
{
    const struct report_command *command = document->options->commands;
    if (command && command->purpose)
        document->medium->heading(document, "Next");
    for (; command && command->purpose; command++)
        document->medium->command(document, command->purpose,
                                  escape_to_command(document->view->arena, command->argv));
}

static void write_explanation(const struct document *document)
{
    const struct view *view = document->view;
    enum report_trace trace = document->options->trace;
    struct table table = table_build(
        view, trace, trace == REPORT_TRACE_SHORT ? document->medium->max_rows : SIZE_MAX);
    write_execution(document, &table);
    write_switches(document, &table);
    if (is_about_progress(view))
        write_standings(document);
    write_order(document);
    write_conflict(document);
    write_structure(document);
    const json_t *stacks = json_object_get(view->report, "stacks");
    for (size_t i = 0; i < json_array_size(stacks); i++)
        write_stack(document, json_array_get(stacks, i));
    write_sanitizer_report(document);
}

void document_write(FILE *out, const json_t *report, const struct report_options *options,
                    const struct medium *medium)
{
    static const struct report_options defaults;
    struct obstack arena;
    struct view view;
    arena_init(&arena);
    view_read(&view, &arena, report);
    struct document document = {out, &view, options ? options : &defaults, medium};

    write_verdict(&document);
    if (medium->overview)
        medium->overview(&document);
    if (document.options->trace != REPORT_TRACE_SHORT ||
        strcmp(sentence_at(&document, "verdict"), "finding") == 0)
        write_explanation(&document);
    write_commands(&document);
    arena_free(&arena);
}
