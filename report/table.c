#include "report/table.h"

#include "report/selection.h"

#include <string.h>

/* What one thread has done, unshown, since the last row. */
struct skipped {
    const struct event *first;
    size_t steps, repeats;
};

struct builder {
    const struct view *view;
    struct table table;
    struct skipped *skipped; /* By thread. */
    size_t *skippers;        /* The threads whose entry is in use. */
    size_t skipper_count, skipped_operations, switches;
};

static struct row *add_row(struct builder *builder, enum row_type type, const struct event *event,
                           const char *text)
{
    struct row *row = &builder->table.rows[builder->table.row_count++];
    *row = (struct row){.type = type, .text = text, .event = event};
    return row;
}

static void skip(struct builder *builder, const struct event *event, enum showing showing)
{
    if (event->type == EVENT_CALL) {
        builder->skipped_operations++;
        return;
    }
    struct skipped *skipped = &builder->skipped[event->thread->index];
    if (!skipped->first) {
        skipped->first = event;
        builder->skippers[builder->skipper_count++] = event->thread->index;
    }
    skipped->steps++;
    skipped->repeats += showing == SHOW_AS_REPEAT;
}

static void add_skipped_rows(struct builder *builder)
{
    struct obstack *arena = builder->view->arena;
    for (size_t i = 0; i < builder->skipper_count; i++) {
        struct skipped *skipped = &builder->skipped[builder->skippers[i]];
        const char *steps = arena_count(arena, skipped->steps, "step");
        if (skipped->steps == 1 && !skipped->repeats)
            add_row(builder, ROW_STEP, skipped->first,
                    view_describe_step(builder->view, skipped->first));
        else
            add_row(builder, ROW_SKIPPED, skipped->first,
                    arena_format(arena, "... %s%s", steps, skipped->repeats ? ", looping" : ""));
        *skipped = (struct skipped){0};
    }
    if (builder->skipped_operations > 0)
        add_row(builder, ROW_GAP, NULL,
                arena_format(arena, "... %s not shown",
                             arena_count(arena, builder->skipped_operations, "call")));
    builder->skipper_count = builder->skipped_operations = 0;
}

static void add_return(struct builder *builder, const struct event *event)
{
    struct table *table = &builder->table;
    size_t last = table->row_count - 1;
    bool whole = table->row_count > 0 && table->rows[last].type == ROW_CALL &&
                 table->rows[last].event->operation == event->operation;
    table->row_count -= whole;
    struct row *row = add_row(builder, whole ? ROW_OPERATION : ROW_RETURN, event,
                              view_describe_operation(builder->view, event->operation));
    row->at_fault = event->operation == builder->view->culprit;
}

static void add_event(struct builder *builder, const struct event *event)
{
    const struct view *view = builder->view;
    add_skipped_rows(builder);
    switch (event->type) {
    case EVENT_CALL:
        add_row(builder, ROW_CALL, event,
                arena_format(view->arena, "%s ...", event->operation->text));
        break;
    case EVENT_RETURN:
        add_return(builder, event);
        break;
    case EVENT_STEP:
        add_row(builder, ROW_STEP, event, view_describe_step(view, event));
        break;
    case EVENT_SWITCH:
        builder->switches++;
        add_row(builder, ROW_SWITCH, event,
                arena_format(view->arena, "switch %zu: %s", builder->switches, event->action))
            ->number = builder->switches;
        break;
    }
}

/* A call that was running at the failure has no return to mark. */
static void add_unfinished_culprit(struct builder *builder)
{
    const struct view *view = builder->view;
    if (!view->culprit || !view->culprit->pending)
        return;
    struct event *end = arena_array(view->arena, 1, sizeof *end);
    *end =
        (struct event){EVENT_RETURN, .thread = view->culprit->thread, .operation = view->culprit};
    add_return(builder, end);
}

/* Keeps the start and the end, and between them the culprit. */
static void shorten(const struct view *view, struct table *table, size_t max_rows)
{
    size_t count = table->row_count, kept = 0, dropped = 0;
    if (count <= max_rows)
        return;
    for (size_t i = 0; i < count; i++) {
        struct row row = table->rows[i];
        bool of_culprit = row.type <= ROW_RETURN && row.event->operation == view->culprit;
        if (i >= max_rows / 2 && i < count - max_rows / 2 && !of_culprit) {
            dropped++;
            continue;
        }
        if (dropped > 0)
            table->rows[kept++] = (struct row){
                .type = ROW_GAP,
                .text = arena_format(view->arena, "... %s not shown",
                                     arena_count(view->arena, dropped, "row")),
            };
        dropped = 0;
        table->rows[kept++] = row;
    }
    table->row_count = kept;
}

static void assign_columns(const struct view *view, struct table *table)
{
    bool *used = arena_array(view->arena, view->thread_count, sizeof *used);
    size_t *columns = arena_array(view->arena, view->thread_count, sizeof *columns);
    table->columns = arena_array(view->arena, view->thread_count, sizeof *table->columns);
    for (size_t i = 0; i < table->row_count; i++)
        if (table->rows[i].event)
            used[table->rows[i].event->thread->index] = true;
    for (size_t i = 0; i < view->thread_count; i++) {
        columns[i] = table->column_count;
        if (used[i])
            table->columns[table->column_count++] = &view->threads[i];
    }
    for (size_t i = 0; i < table->row_count; i++)
        if (table->rows[i].event)
            table->rows[i].column = columns[table->rows[i].event->thread->index];
}

static void merge_columns(const struct view *view, struct table *table)
{
    static const struct thread everyone = {.name = "Thread and call"};
    for (struct row *row = table->rows; row < table->rows + table->row_count; row++) {
        if (row->event)
            row->text = arena_format(view->arena, "%-6s %s", row->event->thread->name, row->text);
        row->column = 0;
    }
    table->columns[0] = &everyone;
    table->column_count = 1;
}

struct table table_build(const struct view *view, enum report_trace trace, size_t max_rows)
{
    const enum showing *showing = select_events(view, trace);
    size_t most_rows = 1;
    for (size_t i = 0; i < view->event_count; i++)
        most_rows += showing[i] != SHOW_NOTHING;
    struct builder builder = {
        .view = view,
        .table = {.rows = arena_array(view->arena, most_rows, sizeof(struct row))},
        .skipped = arena_array(view->arena, view->thread_count, sizeof *builder.skipped),
        .skippers = arena_array(view->arena, view->thread_count, sizeof *builder.skippers),
    };
    for (size_t i = 0; i < view->event_count; i++) {
        if (showing[i] == SHOW_ROW)
            add_event(&builder, &view->events[i]);
        else if (showing[i] != SHOW_NOTHING)
            skip(&builder, &view->events[i], showing[i]);
    }
    add_skipped_rows(&builder);
    add_unfinished_culprit(&builder);
    shorten(view, &builder.table, max_rows);
    assign_columns(view, &builder.table);
    if (builder.table.column_count > MAX_COLUMNS)
        merge_columns(view, &builder.table);
    return builder.table;
}

unsigned table_calls_after(const struct row *row, unsigned open_calls)
{
    if (row->type == ROW_CALL)
        return open_calls | 1U << row->column;
    return row->type <= ROW_RETURN ? open_calls & ~(1U << row->column) : open_calls;
}
