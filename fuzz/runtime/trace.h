/* The steps and switches of a traced execution, for its report. */
#ifndef FUZZ_RUNTIME_TRACE_H
#define FUZZ_RUNTIME_TRACE_H

#include "fuzz/runtime/access.h"
#include "fuzz/runtime/scheduler.h"

struct event {
    uint64_t time;
    uint32_t site;
    unsigned fiber;
    int op;
    bool is_switch;
    enum switch_reason reason;
    unsigned next_fiber;
    struct access access;
    struct backtrace backtrace;
};

void trace_begin(void);
void trace_access(const struct access *access);
void trace_switch(const struct fiber *from, const struct fiber *to, enum switch_reason reason);

/* Saves time in the long middle of a stall, which is dropped anyway. */
void trace_without_stacks(bool without);

/* A long trace keeps its beginning and its end. */
size_t trace_length(void);
const struct event *trace_event(size_t index);
uint64_t trace_omitted(void);

/* Changes when the steps do, but not when their lines merely move. */
uint64_t trace_digest(void);
bool trace_has_plain_switch(void);

#endif
