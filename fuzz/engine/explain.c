#include "fuzz/engine/explain.h"

#include "fuzz/input/random.h"
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/trace.h"
#include "oracles/shapes/picture.h"
#include "report/report.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

extern char etext[];

void print_verdict(const struct outcome *result, const char *message)
{
    if (result->verdict == VERDICT_FINDING)
        fprintf(stderr, "linfuzz: %s: %s\n", finding_kind_name(result->kind), message);
    else if (result->verdict == VERDICT_UNKNOWN)
        fprintf(stderr, "linfuzz: %s\n", message);
}

static void append(json_t *report, const char *key, json_t *item)
{
    if (!json_object_get(report, key))
        json_object_set_new(report, key, json_array());
    json_array_append_new(json_object_get(report, key), item);
}

static void set_hex(json_t *report, const char *key, uint64_t value)
{
    json_object_set_new(report, key, json_sprintf("%016" PRIx64, value));
}

static json_t *program_op_json(const struct op *op, size_t index)
{
    bool ended = op->return_time != OP_PENDING;
    return json_pack("{s:i, s:i, s:I, s:o, s:o, s:s*}", "id", (int)index, "thread", (int)op->thread,
                     "call", (json_int_t)op->call_time, "return",
                     ended ? json_integer((json_int_t)op->return_time) : json_null(), "text",
                     json_sprintf("run(%u)", op->thread), "result", ended ? "done" : NULL);
}

static void explain_operations(json_t *report)
{
    const struct linfuzz_adapter *adapter = &linfuzz_adapter.any;
    const struct history *history = execution_history();
    struct model model = adapter_model(adapter);
    size_t first, end;
    execution_concurrent_ops(&first, &end);
    json_object_set_new(report, "operations", json_array());
    for (size_t i = 0; i < history->count; i++) {
        bool program = adapter->kind == LINFUZZ_KIND_PROGRAM;
        json_t *op =
            program ? program_op_json(&history->ops[i], i) : history_op_json(&model, history, i);
        const char *phase = !program && i < first ? "prefix" : i < end ? "concurrent" : "readback";
        json_object_set_new(op, "phase", json_string(phase));
        append(report, "operations", op);
    }
    FOR_EACH_FIBER (fiber, state.started)
        append(report, "threads",
               json_pack("{s:i, s:s}", "id", (int)fiber->id, "name", fiber_name(fiber->id)));
}

/* The executable is linked at a fixed address; any other module's frames are offsets into it. */
static json_t *frame_json(uintptr_t address)
{
    Dl_info module;
    if (address < (uintptr_t)etext || !dladdr((void *)address, &module))
        return json_pack("{s:I}", "address", (json_int_t)address);
    return json_pack("{s:I, s:o}", "address", (json_int_t)(address - (uintptr_t)module.dli_fbase),
                     "module", report_string(module.dli_fname));
}

static void add_stack(json_t *report, const char *title, unsigned fiber,
                      const struct backtrace *backtrace)
{
    json_t *frames = json_array();
    for (unsigned i = 0; i < backtrace->count; i++)
        json_array_append_new(frames, frame_json(backtrace->addresses[i]));
    append(report, "stacks",
           json_pack("{s:s, s:i, s:o}", "title", title, "thread", (int)fiber, "frames", frames));
}

static void add_block_stack(json_t *report, const char *title, enum action action,
                            const void *address)
{
    const struct block *block = heap_block_at(address);
    for (size_t i = trace_length(); block && i--;) {
        const struct event *event = trace_event(i);
        if (!event->is_switch && event->access.action == action &&
            heap_block_at(event->access.address) == block) {
            add_stack(report, title, event->fiber, &event->backtrace);
            return;
        }
    }
}

/* The latest step before the race in which `fiber` touched that word in that way. */
static const struct event *find_rival(const struct outcome *result)
{
    uintptr_t word = (uintptr_t)result->address & ~(uintptr_t)7;
    for (size_t i = trace_length(); i--;) {
        const struct event *event = trace_event(i);
        const struct access *access = &event->access;
        uintptr_t start = (uintptr_t)access->address;
        if (event->is_switch || event->time > result->rival.time ||
            event->fiber != result->rival.fiber || access->action == ACTION_CALL ||
            start >= word + 8 || start + access->size <= (uintptr_t)result->address)
            continue;
        if ((action_writes(access->action) || access->action == ACTION_MALLOC) ==
            result->rival.writes)
            return event;
    }
    return NULL;
}

static void explain_race(json_t *report, const struct outcome *result)
{
    const struct event *rival = find_rival(result);
    if (rival) {
        const char *what = rival->access.action == ACTION_FREE     ? "a free"
                           : rival->access.action == ACTION_MALLOC ? "calloc's zeroing"
                                                                   : "the one";
        char text[2 * MESSAGE_SIZE];
        snprintf(text, sizeof text, "%.*s, %s at %s.", (int)strlen(result->message) - 1,
                 result->message, what, site_text(rival->site));
        json_object_set_new(report, "message", report_string(text));
        add_stack(report, "The earlier access", rival->fiber, &rival->backtrace);
        /* Either access may come first, and it is the same race. */
        set_hex(report, "signature", scramble(result->cause + site_signature(rival->site)));
    }
    if (result->consequence_kind == FINDING_LINEARIZABILITY) {
        json_t *message = json_incref(json_object_get(report, "message"));
        judge_explain(runtime_judge(), execution_history(), report);
        append(report, "notes",
               json_sprintf("In this run the race also gives a wrong result. %s",
                            json_string_value(json_object_get(report, "message"))));
        json_object_set_new(report, "message", message);
    } else if (result->consequence_kind) {
        char text[2 * MESSAGE_SIZE];
        snprintf(text, sizeof text, "After the race, this run also fails with kind %s. %s",
                 finding_kind_name(result->consequence_kind), result->consequence);
        append(report, "notes", report_string(text));
    }
}

static void add_suspended_stacks(json_t *report, const struct outcome *result)
{
    FOR_EACH_FIBER (fiber, state.live) {
        if (fiber->id == result->fiber || !fiber->site)
            continue;
        struct backtrace backtrace = {1, {fiber->saved->rip - 1}};
        fiber_backtrace(fiber, fiber->saved->rbp, &backtrace);
        add_stack(report, result->kind == FINDING_PROGRESS ? "Frozen" : "Stuck", fiber->id,
                  &backtrace);
    }
}

static bool operations_overlap(void)
{
    const struct history *history = execution_history();
    for (size_t i = 1; i < history->count; i++)
        if (history->ops[i].call_time < history->ops[i - 1].return_time)
            return true;
    return false;
}

static void explain_failure(json_t *report, const struct outcome *result)
{
    enum finding_kind kind = result->kind;
    json_object_set_new(report, "message", report_string(result->message));
    if (result->op >= 0)
        json_object_set_new(report, "culprit", json_integer(result->op));
    if (kind == FINDING_LINEARIZABILITY && result->op < 0) {
        judge_explain(runtime_judge(), execution_history(), report);
        return;
    }
    bool hangs = is_hang(kind);
    if (result->site)
        add_stack(report, hangs ? "Stuck" : "At the failure", result->fiber, &result->backtrace);
    if (hangs)
        add_suspended_stacks(report, result);
    if (kind == FINDING_DATA_RACE)
        explain_race(report, result);
    if (kind == FINDING_USE_AFTER_FREE || kind == FINDING_DOUBLE_FREE)
        add_block_stack(report, "Freed", ACTION_FREE, result->address);
    if (kind != FINDING_DATA_RACE)
        add_block_stack(report, "Allocated", ACTION_MALLOC, result->address);
    json_t *picture = kind == FINDING_INVARIANT ? shape_picture_json() : NULL;
    if (picture)
        json_object_set_new(report, "structure", picture);
    if (kind && kind != FINDING_DATA_RACE && !operations_overlap() &&
        !(state.started >> RCU_FIBER) && linfuzz_adapter.any.kind != LINFUZZ_KIND_PROGRAM)
        append(report, "notes",
               json_string("No operations overlap, so this fails with only one thread at a time: "
                           "the adapter or the sequential code is at fault."));
}

json_t *explain_execution(const struct outcome *result)
{
    json_t *report = report_new("fuzz", linfuzz_adapter.any.name, result->verdict, result->kind);
    json_object_set_new(report, "sanitizer", json_string(runtime_sanitizer()));
    json_object_set_new(report, "plain_switches", json_boolean(trace_has_plain_switch()));
    set_hex(report, "schedule_digest", trace_digest());
    explain_operations(report);
    explain_steps(report);
    if (result->verdict == VERDICT_FINDING)
        set_hex(report, "signature", result->signature);
    if (result->verdict != VERDICT_OK)
        explain_failure(report, result);
    return report;
}
