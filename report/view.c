#include "report/view.h"

#include "report/escape.h"

#include <stdlib.h>
#include <string.h>

/* What is needed only while the references are being resolved. */
struct reader {
    struct view *view;
    json_t *thread_indices, *operation_indices; /* By id. */
    struct place *sites;
    size_t site_count;
};

const char *view_text(const struct view *view, const json_t *value, size_t limit)
{
    if (json_is_integer(value))
        return arena_format(view->arena, "%lld", json_integer_value(value));
    if (!json_is_string(value))
        return "";
    return escape_to_line(view->arena, json_string_value(value), json_string_length(value), limit);
}

const char *view_name_at(const struct view *view, const json_t *object, const char *key)
{
    return view_text(view, json_object_get(object, key), NAME_LIMIT);
}

static json_int_t integer_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

const char *view_thread_name(const struct view *view, const json_t *id)
{
    const json_t *threads = json_object_get(view->report, "threads");
    for (size_t i = 0; i < json_array_size(threads); i++)
        if (json_equal(json_object_get(json_array_get(threads, i), "id"), id))
            return view_name_at(view, json_array_get(threads, i), "name");
    return "";
}

static const char *without_folders(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

struct place view_place(const struct view *view, const json_t *position)
{
    const json_t *file = json_object_get(position, "file");
    json_int_t line = integer_at(position, "line");
    struct place place = {
        .function = view_name_at(view, position, "function"),
        .path = view_text(view, file ? file : json_object_get(position, "module"), SENTENCE_LIMIT),
        .line = line > 0 && line <= INT32_MAX ? line : 0,
    };
    place.file = without_folders(place.path);
    if (json_is_string(file))
        place.lines =
            json_object_get(json_object_get(view->report, "source_lines"), json_string_value(file));

    const json_t *address = json_object_get(position, "address");
    if (json_is_integer(address))
        place.file = arena_format(view->arena, "%s+0x%llx", place.file,
                                  (unsigned long long)json_integer_value(address));
    else if (address)
        place.file =
            arena_format(view->arena, "%s+%s", place.file, view_text(view, address, NAME_LIMIT));
    return place;
}

const char *view_source_line(const struct view *view, const struct place *place, json_int_t line)
{
    const json_t *text = json_object_get(place->lines, NUMBER_KEY(line));
    return json_is_string(text) ? view_text(view, text, NAME_LIMIT) : NULL;
}

const char *view_describe_place(const struct view *view, const struct place *place)
{
    const char *position =
        place->line ? arena_format(view->arena, "%s:%lld", place->file, place->line) : place->file;
    return arena_format(view->arena, "%s%s%s", position,
                        *position && *place->function ? " in " : "", place->function);
}

const char *view_describe_operation(const struct view *view, const struct operation *operation)
{
    const char *result = operation->pending ? "no answer" : operation->result;
    return arena_format(view->arena, "%s%s%s", operation->text, *result ? ": " : "", result);
}

const char *view_describe_step(const struct view *view, const struct event *step)
{
    return arena_format(view->arena, "%s%s%s%s%s", step->action, *step->object ? " " : "",
                        step->object, *step->detail ? ": " : "", step->detail);
}

/* A thread that "threads" does not list is added, and named by its id. */
static struct thread *thread_with_id(struct reader *reader, const json_t *id)
{
    struct view *view = reader->view;
    const char *key =
        json_is_string(id) ? json_string_value(id) : NUMBER_KEY(json_integer_value(id));
    const json_t *known = json_object_get(reader->thread_indices, key);
    if (known)
        return &view->threads[json_integer_value(known)];
    size_t index = view->thread_count++;
    json_object_set_new(reader->thread_indices, key, json_integer((json_int_t)index));
    const char *name = escape_to_line(view->arena, key, strlen(key), NAME_LIMIT);
    view->threads[index] = (struct thread){index, arena_format(view->arena, "T%s", name)};
    return &view->threads[index];
}

static struct operation *operation_with_id(const struct reader *reader, const json_t *id)
{
    if (!json_is_integer(id))
        return NULL;
    const json_t *index =
        json_object_get(reader->operation_indices, NUMBER_KEY(json_integer_value(id)));
    return index ? &reader->view->operations[json_integer_value(index)] : NULL;
}

static const struct place *site_with_index(const struct reader *reader, const json_t *index)
{
    size_t at = (size_t)json_integer_value(index);
    return json_is_integer(index) && at < reader->site_count ? &reader->sites[at] : NULL;
}

/* An atomic that a system header wraps is shown where the user's code calls the wrapper. */
static const struct place *users_site(const struct reader *reader, const json_t *event)
{
    const struct place *site = site_with_index(reader, json_object_get(event, "site"));
    for (int depth = 0; site && site->caller && depth < MAX_INLINE_DEPTH; depth++) {
        bool in_system_header =
            strncmp(site->path, "/usr/", 5) == 0 && strstr(site->path, "/include/");
        if (site->line != 0 && !in_system_header)
            break;
        site = site->caller;
    }
    return site;
}

static void read_threads(struct reader *reader, const json_t *threads)
{
    for (size_t i = 0; i < json_array_size(threads); i++) {
        const json_t *entry = json_array_get(threads, i);
        struct thread *thread = thread_with_id(reader, json_object_get(entry, "id"));
        const char *name = view_name_at(reader->view, entry, "name");
        if (*name)
            thread->name = name;
    }
}

static void read_sites(struct reader *reader, const json_t *sites)
{
    reader->site_count = json_array_size(sites);
    reader->sites = arena_array(reader->view->arena, reader->site_count, sizeof *reader->sites);
    for (size_t i = 0; i < reader->site_count; i++) {
        const json_t *site = json_array_get(sites, i);
        reader->sites[i] = view_place(reader->view, site);
        reader->sites[i].caller = site_with_index(reader, json_object_get(site, "inlined_at"));
    }
}

static struct event *add_event(struct view *view, enum event_type type, json_int_t time,
                               const struct thread *thread)
{
    struct event *event = &view->events[view->event_count];
    *event = (struct event){.type = type,
                            .time = time,
                            .sequence = view->event_count++,
                            .thread = thread,
                            .action = "",
                            .object = "",
                            .detail = ""};
    return event;
}

static enum phase phase_named(const char *name)
{
    if (name && strcmp(name, "prefix") == 0)
        return PHASE_PREFIX;
    return name && strcmp(name, "readback") == 0 ? PHASE_READBACK : PHASE_CONCURRENT;
}

static void read_operation(struct reader *reader, const json_t *entry)
{
    struct view *view = reader->view;
    json_int_t index = (json_int_t)view->operation_count++;
    const json_t *id = json_object_get(entry, "id");
    json_object_set_new(reader->operation_indices, NUMBER_KEY(id ? json_integer_value(id) : index),
                        json_integer(index));

    struct operation *operation = &view->operations[index];
    *operation = (struct operation){
        .thread = thread_with_id(reader, json_object_get(entry, "thread")),
        .phase = phase_named(json_string_value(json_object_get(entry, "phase"))),
        .call_time = integer_at(entry, "call"),
        .return_time = integer_at(entry, "return"),
        .pending = !json_is_integer(json_object_get(entry, "return")),
        .text = view_name_at(view, entry, "text"),
        .result = view_name_at(view, entry, "result"),
    };
    if (operation->pending)
        operation->return_time = INT64_MAX;
    else if (operation->return_time < operation->call_time)
        operation->return_time = operation->call_time;

    add_event(view, EVENT_CALL, operation->call_time, operation->thread)->operation = operation;
    if (!operation->pending)
        add_event(view, EVENT_RETURN, operation->return_time, operation->thread)->operation =
            operation;
}

static void read_step(struct reader *reader, const json_t *entry)
{
    struct view *view = reader->view;
    struct event *step = add_event(view, EVENT_STEP, integer_at(entry, "time"),
                                   thread_with_id(reader, json_object_get(entry, "thread")));
    struct operation *operation = operation_with_id(reader, json_object_get(entry, "operation"));
    step->operation = operation;
    step->place = users_site(reader, entry);
    step->action = view_name_at(view, entry, "action");
    step->object = view_name_at(view, entry, "object");
    step->detail = view_name_at(view, entry, "detail");
    if (operation && strstr(step->detail, "spurious"))
        operation->disturbed = true;
    view->step_count++;
}

static void read_switch(struct reader *reader, const json_t *entry)
{
    struct event *event = add_event(reader->view, EVENT_SWITCH, integer_at(entry, "time"),
                                    thread_with_id(reader, json_object_get(entry, "from")));
    event->to = thread_with_id(reader, json_object_get(entry, "to"));
    event->place = users_site(reader, entry);
    event->action = view_name_at(reader->view, entry, "reason");
}

static void read_explanation(struct reader *reader)
{
    struct view *view = reader->view;
    view->culprit = operation_with_id(reader, json_object_get(view->report, "culprit"));

    const json_t *conflict = json_object_get(view->report, "conflict");
    for (size_t i = 0; i < json_array_size(conflict); i++) {
        struct operation *operation = operation_with_id(reader, json_array_get(conflict, i));
        if (operation)
            operation->in_conflict = true;
    }

    const json_t *order = json_object_get(view->report, "order");
    view->order = arena_array(view->arena, json_array_size(order), sizeof *view->order);
    for (size_t i = 0; i < json_array_size(order); i++) {
        struct operation *operation = operation_with_id(reader, json_array_get(order, i));
        if (operation && operation->rank == 0) {
            view->order[view->order_count++] = operation;
            operation->rank = view->order_count;
        }
    }
}

/* At one time calls go before returns, since operations that touch overlap. */
static int compare_events(const void *left, const void *right)
{
    const struct event *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->type != b->type)
        return a->type < b->type ? -1 : 1;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

static void read_each(struct reader *reader, const json_t *array,
                      void (*read_entry)(struct reader *, const json_t *))
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_is_object(json_array_get(array, i)))
            read_entry(reader, json_array_get(array, i));
}

void view_read(struct view *view, struct obstack *arena, const json_t *report)
{
    const json_t *threads = json_object_get(report, "threads");
    const json_t *operations = json_object_get(report, "operations");
    const json_t *steps = json_object_get(report, "steps");
    const json_t *switches = json_object_get(report, "switches");
    size_t calls = json_array_size(operations);
    size_t others = json_array_size(steps) + json_array_size(switches);

    *view = (struct view){
        .arena = arena,
        .report = report,
        .threads = arena_array(arena, json_array_size(threads) + calls + 2 * others,
                               sizeof *view->threads),
        .operations = arena_array(arena, calls, sizeof *view->operations),
        .events = arena_array(arena, 2 * calls + others, sizeof *view->events),
    };
    view->kind = finding_kind_named(view_name_at(view, report, "kind"));

    struct reader reader = {view, .thread_indices = json_object(),
                            .operation_indices = json_object()};
    read_threads(&reader, threads);
    read_sites(&reader, json_object_get(report, "sites"));
    read_each(&reader, operations, read_operation);
    read_each(&reader, steps, read_step);
    read_each(&reader, switches, read_switch);
    read_explanation(&reader);
    qsort(view->events, view->event_count, sizeof *view->events, compare_events);
    json_decref(reader.thread_indices);
    json_decref(reader.operation_indices);
}
