/* The ThreadSanitizer build's side of race.h.
 *
 * ThreadSanitizer ignores stand-alone fences, so each fiber gets two stand-ins, contexts that never
 * run code and only hold a vector clock. A release fence copies the fiber's clock into one, which
 * then releases for the fiber's relaxed stores. The other acquires for its relaxed loads, and an
 * acquire fence takes that clock over. That is the ordering that C11 gives, and no more. */
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/race.h"

#include <sanitizer/tsan_interface.h>
#include <sanitizer/tsan_interface_atomic.h>
#include <string.h>

void __tsan_read1(const void *), __tsan_read2(const void *), __tsan_read4(const void *),
    __tsan_read8(const void *), __tsan_read_range(const void *, size_t);
void __tsan_write1(const void *), __tsan_write2(const void *), __tsan_write4(const void *),
    __tsan_write8(const void *), __tsan_write_range(const void *, size_t);

static struct context {
    void *own, *releaser, *acquirer;
    bool has_fenced;
} contexts[MAX_FIBERS];

static struct {
    bool pending, rival_writes;
    unsigned rival;
    void *address;
} report;

static uint64_t released_to_library, released_by_library;

/* The runtime's own calls to memcpy and the like are not the target's accesses; the target's are
 * reported by its hooks. Races are never folded, since each execution is judged by itself. */
const char *__tsan_default_options(void)
{
    return "ignore_interceptors_accesses=1:symbolize=0:suppress_equal_stacks=0:"
           "suppress_equal_addresses=0:report_signal_unsafe=0:report_thread_leaks=0:"
           "detect_deadlocks=0:report_mutex_bugs=0:handle_segv=0:handle_sigbus=0:handle_sigfpe=0:"
           "atexit_sleep_ms=0:use_sigaltstack=0";
}

static unsigned fiber_with_tid(void *description, int tid)
{
    for (unsigned long i = 0; i < 2; i++) {
        int its_tid, running, parent;
        uint64_t os_id;
        const char *name;
        void *frame;
        __tsan_get_report_thread(description, i, &its_tid, &os_id, &running, &name, &parent, &frame,
                                 1);
        for (unsigned id = 0; its_tid == tid && name && id < MAX_FIBERS; id++)
            if (strcmp(name, fiber_name(id)) == 0)
                return id;
    }
    return MAIN_FIBER;
}

/* __tsan::OnReport. The report becomes a finding as soon as the sanitizer has returned, with both
 * stacks from our own trace; `true` only keeps it from printing stacks that lead into the hooks. */
bool on_report(void *description,
               bool suppressed) __asm__("_ZN6__tsan8OnReportEPKNS_10ReportDescEb");
bool on_report(void *description, bool suppressed)
{
    const char *type;
    int count, stacks, accesses, locations, mutexes, threads, unique_tids;
    int tid, size, writes, atomic;
    void *frame;
    __tsan_get_report_data(description, &type, &count, &stacks, &accesses, &locations, &mutexes,
                           &threads, &unique_tids, &frame, 1);
    if (!state.executing || accesses < 2 || threads < 2)
        return suppressed;
    __tsan_get_report_mop(description, 1, &tid, &report.address, &size, &writes, &atomic, &frame,
                          1);
    report.pending = true;
    report.rival = fiber_with_tid(description, tid);
    report.rival_writes = writes;
    return true;
}

static void raise_pending_report(bool writes)
{
    if (unlikely(report.pending)) {
        report.pending = false;
        fail_race(report.address, writes, report.rival, report.rival_writes);
    }
}

void race_new_thread(unsigned id)
{
    struct context *context = &contexts[id];
    context->has_fenced = false;
    if (likely(context->own))
        return;
    context->own = id == MAIN_FIBER ? __tsan_get_current_fiber() : __tsan_create_fiber(0);
    __tsan_set_fiber_name(context->own, fiber_name(id));
    if (linfuzz_needs_fences) {
        context->releaser = __tsan_create_fiber(0);
        context->acquirer = __tsan_create_fiber(0);
    }
}

static void become(void *context)
{
    __tsan_switch_to_fiber(context, __tsan_switch_to_fiber_no_sync);
}

/* Hands the running context's clock to `context`, and becomes it. */
static void pass_clock_to(void *context) { __tsan_switch_to_fiber(context, 0); }

void race_switch(unsigned id) { become(contexts[id].own); }

void race_join_all(unsigned id)
{
    void *host = contexts[MAIN_FIBER].own;
    /* The main fiber has already joined the scenario's threads that ended. */
    uint32_t helpers = state.started >> RCU_FIBER << RCU_FIBER;
    uint32_t unjoined =
        id == MAIN_FIBER && state.live == UINT32_C(1) << MAIN_FIBER ? helpers : state.started;
    FOR_EACH_FIBER (fiber, unjoined & ~(UINT32_C(1) << MAIN_FIBER)) {
        become(contexts[fiber->id].own);
        pass_clock_to(host);
    }
}

void race_begin_checks(void)
{
    /* In the middle of a job, the fiber has yet to be ordered after earlier executions. */
    if (!state.checks_races && state.current->id != MAIN_FIBER) {
        become(contexts[MAIN_FIBER].own);
        pass_clock_to(contexts[state.current->id].own);
    }
    state.checks_races = outcome.verdict == VERDICT_OK;
}

void race_plain(const void *address, size_t size, bool writes)
{
    if (!state.checks_races || (uintptr_t)address < 4096)
        return;
    if (size == 8 && (uintptr_t)address % 8 == 0)
        (writes ? __tsan_write8 : __tsan_read8)(address);
    else if (size == 4 && (uintptr_t)address % 4 == 0)
        (writes ? __tsan_write4 : __tsan_read4)(address);
    else if (size == 1)
        (writes ? __tsan_write1 : __tsan_read1)(address);
    else
        (writes ? __tsan_write_range : __tsan_read_range)(address, size);
    raise_pending_report(writes);
}

static bool acquires(enum order order) { return order != ORDER_RELAXED && order != ORDER_RELEASE; }

static bool releases(enum order order) { return order >= ORDER_RELEASE; }

/* The value is already in place, so each call stores what is there. */
#define REPEAT_ATOMIC(bits, address, kind, order)                                                  \
    do {                                                                                           \
        volatile __tsan_atomic##bits *cell = (address);                                            \
        if ((kind) == ACCESS_LOAD)                                                                 \
            __tsan_atomic##bits##_load(cell, (__tsan_memory_order)(order));                        \
        else if ((kind) == ACCESS_STORE)                                                           \
            __tsan_atomic##bits##_store(cell, *cell, (__tsan_memory_order)(order));                \
        else                                                                                       \
            __tsan_atomic##bits##_exchange(cell, *cell, (__tsan_memory_order)(order));             \
    } while (0)

static void order_by_fences(void *address, enum access_kind kind, enum order order)
{
    struct context *context = &contexts[state.current->id];
    if (kind != ACCESS_STORE && !acquires(order)) {
        become(context->acquirer);
        __tsan_acquire(address);
        become(context->own);
    }
    if (kind != ACCESS_LOAD && !releases(order) && context->has_fenced) {
        become(context->releaser);
        __tsan_release(address);
        become(context->own);
    }
}

static void order_with_libraries(enum access_kind kind)
{
    if (kind != ACCESS_STORE)
        __tsan_acquire(&released_by_library);
    if (kind != ACCESS_LOAD)
        __tsan_release(&released_to_library);
}

/* A wide atomic goes word by word, since its halves are often read by themselves. */
void race_atomic(void *address, size_t size, enum access_kind kind, enum order order)
{
    if (!state.checks_races)
        return;
    for (char *at = address, *end = at + size; at < end;) {
        size_t width = 8;
        while (width > (size_t)(end - at) || (uintptr_t)at % width)
            width /= 2;
        if (width == 8)
            REPEAT_ATOMIC(64, (void *)at, kind, order);
        else if (width == 4)
            REPEAT_ATOMIC(32, (void *)at, kind, order);
        else if (width == 2)
            REPEAT_ATOMIC(16, (void *)at, kind, order);
        else
            REPEAT_ATOMIC(8, (void *)at, kind, order);
        if (unlikely(linfuzz_needs_fences))
            order_by_fences(at, kind, order);
        at += width;
    }
    if (unlikely(linfuzz_calls_libraries))
        order_with_libraries(kind);
    raise_pending_report(kind != ACCESS_LOAD);
}

void race_order_only(void *address, size_t size, enum access_kind kind)
{
    if (!state.checks_races)
        return;
    for (size_t offset = 0; offset < size && offset < 16; offset += 8) {
        if (kind != ACCESS_STORE)
            __tsan_acquire((char *)address + offset);
        if (kind != ACCESS_LOAD)
            __tsan_release((char *)address + offset);
    }
    if (linfuzz_calls_libraries)
        order_with_libraries(kind);
    if (kind == ACCESS_RMW)
        race_fence(ORDER_SEQ_CST);
}

void race_fence(enum order order)
{
    if (!linfuzz_needs_fences || !state.checks_races)
        return;
    struct context *context = &contexts[state.current->id];
    if (acquires(order)) {
        become(context->acquirer);
        pass_clock_to(context->own);
    }
    if (releases(order)) {
        pass_clock_to(context->releaser);
        become(context->own);
        context->has_fenced = true;
    }
}

void race_acquire(const void *object)
{
    if (state.checks_races)
        __tsan_acquire((void *)object);
}

void race_release(const void *object)
{
    if (state.checks_races)
        __tsan_release((void *)object);
}

void race_library_call(void)
{
    race_acquire(&released_to_library);
    race_acquire(&released_by_library);
    race_release(&released_by_library);
}
