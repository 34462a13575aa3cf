#include "report/selection.h"

#include "report/loops.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_SHORT_OPERATIONS = 40, /* A longer history is cut down to what surrounds the culprit. */
    MAX_NEIGHBOURS = 12,
    STEPS_NEAR_SWITCH = 2,
    STEPS_BEFORE_FAILURE = 4,
    MIN_FOLDED_STEPS = 12, /* A shorter loop is more likely a walk down a list or a tree. */
};

struct selection {
    const struct view *view;
    enum showing *showing; /* By event, like the next. */
    bool *repeated;
    bool *chosen; /* By operation, like the next. */
    bool *expanded;
};

bool is_about_progress(const struct view *view)
{
    return view->kind == FINDING_DEADLOCK || view->kind == FINDING_LIVELOCK ||
           view->kind == FINDING_PROGRESS;
}

bool is_listed_apart(const struct view *view, const struct operation *operation)
{
    bool failed_inside = operation == view->culprit && operation->pending;
    return operation->phase != PHASE_CONCURRENT && !failed_inside && !operation->disturbed;
}

static size_t index_of(const struct view *view, const struct operation *operation)
{
    return (size_t)(operation - view->operations);
}

/* The conflict, the culprit, and the last calls before the culprit answered. */
static void choose_around_culprit(struct selection *selection)
{
    const struct view *view = selection->view;
    size_t conflicts = 0, neighbours = 0;
    for (size_t i = view->event_count; i-- > 0;) {
        const struct event *event = &view->events[i];
        if (event->type != EVENT_CALL)
            continue;
        bool in_time = !view->culprit || event->time <= view->culprit->return_time;
        selection->chosen[index_of(view, event->operation)] =
            event->operation == view->culprit ||
            (event->operation->in_conflict && conflicts++ < MAX_SHORT_OPERATIONS) ||
            (in_time && neighbours++ < MAX_NEIGHBOURS);
    }
}

static void choose_operations(struct selection *selection, enum report_trace trace)
{
    const struct view *view = selection->view;
    size_t concurrent = 0;
    for (size_t i = 0; i < view->operation_count; i++) {
        concurrent += view->operations[i].phase == PHASE_CONCURRENT;
        selection->chosen[i] = true;
    }
    if (trace == REPORT_TRACE_SHORT && concurrent > MAX_SHORT_OPERATIONS)
        choose_around_culprit(selection);

    for (size_t i = 0; i < view->event_count; i++) {
        const struct event *event = &view->events[i];
        if (event->type != EVENT_CALL && event->type != EVENT_RETURN)
            continue;
        if (trace == REPORT_TRACE_SHORT && is_listed_apart(view, event->operation))
            selection->showing[i] = SHOW_NOTHING;
        else if (selection->chosen[index_of(view, event->operation)])
            selection->showing[i] = SHOW_ROW;
        else
            selection->showing[i] = event->type == EVENT_CALL ? SHOW_COUNT : SHOW_NOTHING;
    }
}

/* A call is expanded if its thread was switched out during it, if it never returned, or if
 * the schedule made one of its steps fail. */
static void expand_interrupted(struct selection *selection)
{
    const struct view *view = selection->view;
    const struct operation **running =
        arena_array(view->arena, view->thread_count, sizeof *running);
    for (size_t i = 0; i < view->event_count; i++) {
        const struct event *event = &view->events[i];
        const struct operation **current = &running[event->thread->index];
        if (event->type == EVENT_CALL)
            *current = selection->showing[i] == SHOW_ROW ? event->operation : NULL;
        else if (event->type == EVENT_RETURN)
            *current = NULL;
        if (*current &&
            (event->type == EVENT_SWITCH || (*current)->pending || (*current)->disturbed))
            selection->expanded[index_of(view, *current)] = true;
    }
}

static bool is_one_of(const char *word, const char *const *words)
{
    while (*words && strcmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

/* Steps that are many and seldom the point. Plain accesses are not, once threads meet in them. */
static bool is_routine(const struct view *view, const struct event *step)
{
    if (is_one_of(step->action, (const char *[]){"read", "write", NULL}))
        return !json_is_true(json_object_get(view->report, "plain_switches"));
    return strcmp(step->action, "malloc") == 0 || strstr(step->action, "read_lock") ||
           strstr(step->action, "read_unlock");
}

/* Whether the step can change what other threads do. */
static bool has_effect(const struct event *step)
{
    return !is_one_of(step->action, (const char *[]){"load", "read", "write", "fence", NULL});
}

/* Shows the steps next to event `from`, going one way until the thread's turn ends. */
static void show_neighbours(struct selection *selection, size_t from, int direction, size_t count)
{
    const struct view *view = selection->view;
    size_t i = from;
    while (count > 0 && (i += (size_t)direction) < view->event_count &&
           view->events[i].type == EVENT_STEP) {
        if (selection->showing[i] != SHOW_NOTHING) {
            selection->showing[i] = SHOW_ROW;
            count--;
        }
    }
}

static bool fails_at_last_step(const struct view *view)
{
    return view->kind == FINDING_DATA_RACE || view->kind == FINDING_USE_AFTER_FREE ||
           view->kind == FINDING_DOUBLE_FREE || view->kind == FINDING_ASSERTION ||
           view->kind == FINDING_CRASH;
}

static void show_last_steps(struct selection *selection)
{
    const struct view *view = selection->view;
    size_t left = STEPS_BEFORE_FAILURE;
    for (size_t i = view->event_count; left > 0 && i-- > 0; left--) {
        if (view->events[i].type != EVENT_STEP)
            break;
        selection->showing[i] = SHOW_ROW;
    }
}

static void choose_telling_steps(struct selection *selection)
{
    const struct view *view = selection->view;
    expand_interrupted(selection);
    for (size_t i = 0; i < view->event_count; i++) {
        const struct event *step = &view->events[i];
        if (step->type == EVENT_STEP && step->operation && !is_routine(view, step) &&
            selection->expanded[index_of(view, step->operation)])
            selection->showing[i] = has_effect(step) ? SHOW_ROW : SHOW_COUNT;
    }
    for (size_t i = 0; i < view->event_count; i++) {
        if (view->events[i].type == EVENT_SWITCH) {
            show_neighbours(selection, i, -1, STEPS_NEAR_SWITCH);
            show_neighbours(selection, i, +1, STEPS_NEAR_SWITCH);
        }
    }
}

/* Each thread's loops are found in its own steps, so no interleaving can hide them. */
static void fold_loops(struct selection *selection)
{
    const struct view *view = selection->view;
    const struct trail *trails = trails_of(view);
    for (const struct trail *trail = trails; trail < trails + view->thread_count; trail++) {
        bool first = true; /* Where a thread is stuck, its first loop is worth a look. */
        for (size_t start = 0; start < trail->count;) {
            struct loop loop = loop_at(trail, start);
            if (loop.length < MIN_FOLDED_STEPS) {
                start++;
                continue;
            }
            for (size_t i = 0; i < loop.length; i++) {
                size_t at = (size_t)(trail->steps[start + i] - view->events);
                enum showing *showing = &selection->showing[at];
                selection->repeated[at] = i >= loop.period;
                if (*showing != SHOW_NOTHING && selection->repeated[at])
                    *showing = SHOW_AS_REPEAT;
                else if (*showing == SHOW_COUNT && is_about_progress(view) && first)
                    *showing = SHOW_ROW;
            }
            start += loop.length;
            first = false;
        }
    }
}

/* A switch that ends a turn spent wholly in a folded loop is folded with it. */
static void choose_switches(struct selection *selection, enum report_trace trace)
{
    const struct view *view = selection->view;
    bool repeats = false, rows = false;
    for (size_t i = 0; i < view->event_count; i++) {
        const struct event *event = &view->events[i];
        if (event->type != EVENT_SWITCH) {
            repeats |= selection->repeated[i];
            rows |= selection->showing[i] == SHOW_ROW;
            continue;
        }
        bool routine = !event->place || strcmp(event->action, "ended") == 0;
        if (!(repeats && !rows) && !(routine && trace != REPORT_TRACE_STEPS))
            selection->showing[i] = SHOW_ROW;
        repeats = rows = false;
    }
}

enum showing *select_events(const struct view *view, enum report_trace trace)
{
    struct selection selection = {
        .view = view,
        .showing = arena_array(view->arena, view->event_count, sizeof *selection.showing),
        .repeated = arena_array(view->arena, view->event_count, sizeof *selection.repeated),
        .chosen = arena_array(view->arena, view->operation_count, sizeof *selection.chosen),
        .expanded = arena_array(view->arena, view->operation_count, sizeof *selection.expanded),
    };
    choose_operations(&selection, trace);
    if (trace == REPORT_TRACE_SHORT)
        choose_telling_steps(&selection);
    for (size_t i = 0; trace == REPORT_TRACE_STEPS && i < view->event_count; i++)
        if (view->events[i].type == EVENT_STEP)
            selection.showing[i] = SHOW_ROW;
    if (trace == REPORT_TRACE_SHORT || is_about_progress(view))
        fold_loops(&selection);
    if (trace == REPORT_TRACE_SHORT && fails_at_last_step(view))
        show_last_steps(&selection);
    choose_switches(&selection, trace);
    return selection.showing;
}
