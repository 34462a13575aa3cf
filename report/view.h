/* A report, read once into plain structures. No string here is NULL, each is one printable line,
 * and every reference has been checked, so the writers need not doubt their input. */
#ifndef REPORT_VIEW_H
#define REPORT_VIEW_H

#include "oracles/verdict.h"
#include "report/arena.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    CONTEXT_LINES = 2, /* Kept on each side of a source line. */
    MAX_INLINE_DEPTH = 16,
    NAME_LIMIT = 200, /* Characters shown of a name, a value or a source line. */
    SENTENCE_LIMIT = 2000,
};

/* A number as the key of a JSON object, good until the end of the enclosing block. */
#define NUMBER_KEY(number) format_number_key((char[24]){0}, number)

static inline const char *format_number_key(char key[24], json_int_t number)
{
    snprintf(key, 24, "%lld", number);
    return key;
}

/* A position in the source. */
struct place {
    const char *function;
    const char *file; /* Without its folders. */
    const char *path;
    json_int_t line;            /* 0 if unknown. */
    const json_t *lines;        /* Its file's entry in "source_lines". */
    const struct place *caller; /* Where it was inlined; the chain may be a cycle. */
};

struct thread {
    size_t index;
    const char *name;
};

enum phase { PHASE_PREFIX, PHASE_CONCURRENT, PHASE_READBACK };

struct operation {
    const struct thread *thread;
    enum phase phase;
    json_int_t call_time, return_time;
    const char *text, *result;
    bool pending, in_conflict;
    bool disturbed; /* One of its steps failed spuriously. */
    size_t rank;    /* Its position in the longest order, from 1; 0 if it has none. */
};

enum event_type { EVENT_CALL, EVENT_STEP, EVENT_RETURN, EVENT_SWITCH };

struct event {
    enum event_type type;
    json_int_t time;
    size_t sequence; /* Breaks ties in time. */
    const struct thread *thread;
    const struct operation *operation; /* May be NULL. */
    const struct place *place;         /* May be NULL. */
    const char *action;                /* A step's action, or a switch's reason. */
    const char *object, *detail;
    const struct thread *to; /* Switches. */
};

struct view {
    struct obstack *arena;
    const json_t *report;
    enum finding_kind kind;
    struct thread *threads;
    size_t thread_count;
    struct operation *operations;
    size_t operation_count;
    const struct operation *culprit; /* May be NULL. */
    const struct operation **order;
    size_t order_count;
    struct event *events; /* By time. */
    size_t event_count, step_count;
};

void view_read(struct view *view, struct obstack *arena, const json_t *report);

/* A string or a number as one printable line; empty for anything else. */
const char *view_text(const struct view *view, const json_t *value, size_t limit);
const char *view_name_at(const struct view *view, const json_t *object, const char *key);

/* Empty if the report lists no such thread. */
const char *view_thread_name(const struct view *view, const json_t *id);

/* Reads a site or a frame. */
struct place view_place(const struct view *view, const json_t *position);

/* A line of the place's file, with its indentation; NULL if the report lacks it. */
const char *view_source_line(const struct view *view, const struct place *place, json_int_t line);

/* "tree.c:120 in rotate". */
const char *view_describe_place(const struct view *view, const struct place *place);
/* "insert(3): true". */
const char *view_describe_operation(const struct view *view, const struct operation *operation);
/* "cas #3+8: 0 -> #4". */
const char *view_describe_step(const struct view *view, const struct event *step);

#endif
