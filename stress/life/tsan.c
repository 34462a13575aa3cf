/* Turns ThreadSanitizer's first report into a failure on the stage. */
#include "stress/life/internal.h"

#include <stdio.h>
#include <string.h>

#pragma weak __sanitizer_set_report_fd
#pragma weak __tsan_get_report_data
#pragma weak __tsan_get_report_mop
#pragma weak __tsan_get_report_stack
#pragma weak __tsan_get_report_thread

void AnnotateIgnoreSyncBegin(const char *file, int line) __attribute__((weak));

bool under_thread_sanitizer(void) { return __tsan_acquire != NULL; }

/* Symbolizing is left to the command: here the wait for the symbolizer would look like a hang. A
 * lock-order inversion is not yet a fault; the watchdog reports the deadlocks that happen. */
const char *__tsan_default_options(void)
{
    return "symbolize=0 color=never detect_deadlocks=0 report_thread_leaks=0 "
           "report_signal_unsafe=0 handle_segv=0 handle_sigbus=0 handle_sigfpe=0 "
           "allocator_may_return_null=1 atexit_sleep_ms=0 die_after_fork=0";
}

/* liburcu hands its own blocks from thread to thread with ordering that is invisible, and its own
 * mutexes would order more than RCU promises. This skips only the calls that it makes to the C
 * library; every access of the target is still checked, callbacks included. */
const char *__tsan_default_suppressions(void)
{
    return "called_from_lib:liburcu-memb.so\ncalled_from_lib:liburcu-mb.so\n"
           "called_from_lib:liburcu-qsbr.so\ncalled_from_lib:liburcu-signal.so\n"
           "called_from_lib:liburcu-bp.so\n";
}

void tsan_log_to(int log)
{
    if (__sanitizer_set_report_fd)
        __sanitizer_set_report_fd((void *)(intptr_t)log);
}

void tsan_stop_ordering(void)
{
    if (AnnotateIgnoreSyncBegin)
        AnnotateIgnoreSyncBegin(__FILE__, __LINE__);
}

static void add_trace(const char *title, int thread, void *const trace[STACK_MAX_FRAMES])
{
    struct stack *stack = failure_add_stack(title, thread);
    for (; stack && stack->depth < STACK_MAX_FRAMES && trace[stack->depth]; stack->depth++)
        stack->frames[stack->depth] = (uintptr_t)trace[stack->depth];
}

/* From ThreadSanitizer's number for one of the report's threads to ours. */
static int thread_of(void *report, unsigned threads, int wanted)
{
    for (unsigned i = 0; i < threads; i++) {
        int tid, running, parent;
        uint64_t kernel_id;
        const char *name;
        void *created_at;
        __tsan_get_report_thread(report, i, &tid, &kernel_id, &running, &name, &parent, &created_at,
                                 1);
        if (tid == wanted)
            return tid == 0 ? THREAD_MAIN : failure_thread_with_id((pid_t)kernel_id);
    }
    return THREAD_OTHER;
}

static void add_access(void *report, unsigned threads, unsigned index, bool after_free)
{
    void *address, *trace[STACK_MAX_FRAMES] = {0};
    int tid, size, write, atomic;
    __tsan_get_report_mop(report, index, &tid, &address, &size, &write, &atomic, trace,
                          STACK_MAX_FRAMES);
    char title[64];
    snprintf(title, sizeof title, "The %s%d-byte %s%s", index ? "earlier " : "", size,
             atomic ? "atomic " : "", write ? "write" : "read");
    add_trace(index && after_free ? "Freed" : title, thread_of(report, threads, tid), trace);
}

void __tsan_on_report(void *report)
{
    const char *what;
    void *trace[STACK_MAX_FRAMES] = {0};
    int count, stacks, accesses, locations, mutexes, threads, tids;
    __tsan_get_report_data(report, &what, &count, &stacks, &accesses, &locations, &mutexes,
                           &threads, &tids, trace, 1);
    bool after_free = strncmp(what, "heap-use-after-free", strlen("heap-use-after-free")) == 0;
    if (after_free)
        failure_begin(FINDING_USE_AFTER_FREE, "a block was used after it was freed");
    else if (accesses)
        failure_begin(FINDING_DATA_RACE, "two accesses conflict, and nothing orders them");
    else
        failure_begin(FINDING_CRASH, "ThreadSanitizer reports %s", what);
    for (unsigned i = 0; i < (unsigned)accesses; i++)
        add_access(report, (unsigned)threads, i, after_free);
    if (stacks && __tsan_get_report_stack(report, 0, trace, STACK_MAX_FRAMES))
        add_trace("Reported", current_thread, trace);
    failure_end();
}
