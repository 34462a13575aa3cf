#include "fuzz/runtime/trace.h"

#include "fuzz/input/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { HEAD = 8192, TAIL = 1024 };

static struct {
    struct event *events;
    uint64_t count, digest;
    bool without_stacks, has_plain_switch;
    uint32_t preempted; /* The fibers whose next step shows what they were preempted at. */
} trace;

void trace_begin(void)
{
    if (!trace.events)
        trace.events = calloc(HEAD + TAIL, sizeof *trace.events);
    if (!trace.events) {
        perror("linfuzz: trace");
        exit(STATUS_BAD_INPUT);
    }
    trace.count = trace.digest = trace.preempted = 0;
    trace.without_stacks = trace.has_plain_switch = false;
}

static struct event *slot(uint64_t number)
{
    return &trace.events[number < HEAD ? number : HEAD + (number - HEAD) % TAIL];
}

static struct event *add_event(uint32_t site)
{
    struct event *event = slot(trace.count++);
    event->time = ++state.clock;
    event->site = site;
    event->fiber = state.current->id;
    event->op = state.current->op;
    event->backtrace.count = 0;
    return event;
}

void trace_access(const struct access *access)
{
    struct event *event = add_event(linfuzz_site);
    event->is_switch = false;
    event->access = *access;
    if (!trace.without_stacks)
        fiber_backtrace(state.current, (uintptr_t)__builtin_frame_address(0), &event->backtrace);
    bool plain = access->action == ACTION_READ || access->action == ACTION_WRITE;
    if (trace.preempted & bit_of(state.current))
        trace.has_plain_switch |= plain || access->action == ACTION_FREE;
    trace.preempted &= ~bit_of(state.current);
    if (!plain)
        trace.digest = scramble(trace.digest + (uint64_t)event->fiber * 16 + access->action);
}

void trace_switch(const struct fiber *from, const struct fiber *to, enum switch_reason reason)
{
    struct event *event = add_event(from->site);
    event->is_switch = true;
    event->reason = reason;
    event->next_fiber = to->id;
    if (from->site && (reason == SWITCH_PREEMPTED || reason == SWITCH_SPINNING))
        trace.preempted |= bit_of(from);
}

void trace_without_stacks(bool without) { trace.without_stacks = without; }

size_t trace_length(void) { return trace.count < HEAD + TAIL ? trace.count : HEAD + TAIL; }

uint64_t trace_omitted(void) { return trace.count - trace_length(); }

const struct event *trace_event(size_t index)
{
    return slot(index < HEAD ? index : index + trace_omitted());
}

uint64_t trace_digest(void) { return trace.digest; }

bool trace_has_plain_switch(void) { return trace.has_plain_switch; }
