/* The trace as JSON, with short names for addresses. */
#include "fuzz/engine/explain.h"
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/statics.h"
#include "fuzz/runtime/trace.h"
#include "report/report.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { NAME_SIZE = 96 };

struct name {
    char text[NAME_SIZE];
};

static struct name with_offset(struct name name, size_t offset)
{
    size_t length = 0;
    while (name.text[length])
        length++;
    if (offset)
        snprintf(name.text + length, NAME_SIZE - length, "+%zu", offset);
    return name;
}

/* Empty if the address is nothing of the target's. */
static struct name name_of_address(const void *address)
{
    struct name name = {""};
    size_t offset;
    unsigned owner;
    const struct block *block = heap_block_at(address);
    if (block) {
        offset = (uintptr_t)address - HEAP_BASE - block->offset;
        if (offset > block->size + (size_t)GRANULE)
            return name;
        snprintf(name.text, NAME_SIZE, "#%u", heap_block_number(block));
        return with_offset(name, offset);
    }
    const struct variable *variable = statics_variable_at(address, &offset, &owner);
    if (variable) {
        bool local = owner < MAX_FIBERS;
        snprintf(name.text, NAME_SIZE, "%s%s%s", local ? fiber_name(owner) : "", local ? "." : "",
                 variable->name);
        return with_offset(name, offset);
    }
    if ((uintptr_t)address - STACKS_BASE < MAX_FIBERS * FIBER_SPAN)
        snprintf(name.text, NAME_SIZE, "%s.stack",
                 fiber_name((unsigned)(((uintptr_t)address - STACKS_BASE) / FIBER_SPAN)));
    return name;
}

static struct name name_of_value(uint64_t value, size_t size)
{
    struct name name = {""};
    if (size >= sizeof value)
        name = name_of_address((const void *)value);
    if (name.text[0])
        return name;
    int64_t number = size == sizeof(int32_t) ? (int32_t)value : (int64_t)value;
    if (number >= -(INT64_C(1) << 31) && number <= INT64_C(1) << 31)
        snprintf(name.text, NAME_SIZE, "%" PRId64, number);
    else
        snprintf(name.text, NAME_SIZE, "0x%" PRIx64, value);
    return name;
}

static json_t *detail_of(const struct access *access)
{
    struct name before = name_of_value(access->before, access->size);
    struct name after = name_of_value(access->after, access->size);
    const char *part = access->size > sizeof access->before ? " (low 8 bytes)" : "";
    switch (access->action) {
    case ACTION_LOAD:
        return json_sprintf("%s%s", before.text, part);
    case ACTION_STORE:
    case ACTION_RMW:
    case ACTION_CAS:
        return json_sprintf("%s -> %s%s", before.text, after.text, part);
    case ACTION_CAS_FAILED:
        return json_sprintf("failed: expected %s, found %s%s", after.text, before.text, part);
    case ACTION_CAS_SPURIOUS:
        return json_string("failed spuriously");
    case ACTION_MALLOC:
        return json_sprintf("%zu bytes", access->size);
    default:
        return NULL;
    }
}

static const char *action_of(const struct event *event)
{
    static const char *const names[] = {"load", "store", "rmw",   "cas",    "cas",  "cas",
                                        "read", "write", "fence", "malloc", "free", "call"};
    const char *callee = linfuzz_sites[event->site].callee;
    return event->access.action == ACTION_CALL && callee ? callee : names[event->access.action];
}

/* The report lists only the sites that it uses. */
struct site_list {
    json_t *array;
    unsigned *numbers; /* By site; index in the array plus one. */
};

static json_t *site_index(struct site_list *list, uint32_t site)
{
    if (!site)
        return NULL;
    if (!list->numbers[site]) {
        const struct site *place = &linfuzz_sites[site];
        json_t *caller = site_index(list, place->inlined_at);
        json_array_append_new(list->array,
                              json_pack("{s:o, s:i, s:o, s:o*}", "file", report_string(place->file),
                                        "line", (int)place->line, "function",
                                        report_string(place->function), "inlined_at", caller));
        list->numbers[site] = (unsigned)json_array_size(list->array);
    }
    return json_integer(list->numbers[site] - 1);
}

static json_t *step_json(struct site_list *sites, const struct event *event)
{
    struct name object = name_of_address(event->access.address);
    return json_pack(
        "{s:I, s:i, s:o*, s:o*, s:o, s:o*, s:o*}", "time", (json_int_t)event->time, "thread",
        (int)event->fiber, "operation", event->op < 0 ? NULL : json_integer(event->op), "site",
        site_index(sites, event->site), "action", report_string(action_of(event)), "object",
        object.text[0] ? report_string(object.text) : NULL, "detail", detail_of(&event->access));
}

static json_t *switch_json(struct site_list *sites, const struct event *event)
{
    static const char *const reasons[] = {"preempted", "blocked", "spinning", "yielded", "ended"};
    uint32_t site = event->reason == SWITCH_ENDED ? 0 : event->site;
    return json_pack("{s:I, s:i, s:i, s:s, s:o*}", "time", (json_int_t)event->time, "from",
                     (int)event->fiber, "to", (int)event->next_fiber, "reason",
                     reasons[event->reason], "site", site_index(sites, site));
}

/* A plain access to the fiber's own stack is traced only in case it turns out to race. */
static bool is_noise(const struct event *event)
{
    enum action action = event->access.action;
    return (action == ACTION_READ || action == ACTION_WRITE) &&
           on_stack_of(&fibers[event->fiber], event->access.address);
}

void explain_steps(json_t *report)
{
    struct site_list sites = {json_array(), calloc(linfuzz_site_count, sizeof(unsigned))};
    json_t *steps = json_array(), *switches = json_array();
    for (size_t i = 0; sites.numbers && i < trace_length(); i++) {
        const struct event *event = trace_event(i);
        if (event->is_switch)
            json_array_append_new(switches, switch_json(&sites, event));
        else if (!is_noise(event))
            json_array_append_new(steps, step_json(&sites, event));
    }
    free(sites.numbers);
    json_object_set_new(report, "sites", sites.array);
    json_object_set_new(report, "steps", steps);
    json_object_set_new(report, "switches", switches);
    if (trace_omitted())
        json_object_set_new(report, "steps_omitted", json_integer((json_int_t)trace_omitted()));
}
