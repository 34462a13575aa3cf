/* Turns signals and failed asserts into a failure on the stage. */
#include "stress/folder.h"
#include "stress/life/internal.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>
#include <unwind.h>

enum { SIGNAL_STACK_SIZE = 1 << 16, NAP_NS = 100000000, NULL_PAGE_END = 4096 };

/* The C library's own sigaction. ThreadSanitizer's would hold a signal back from a thread that
 * hangs. */
extern int libc_sigaction(int, const struct sigaction *, struct sigaction *) __asm__("__sigaction");

_Thread_local const char *current_activity;
_Thread_local int current_thread = THREAD_OTHER;
static struct failure *failure;
static _Atomic pid_t adopted_ids[STRESS_MAX_THREADS + 1];

static _Noreturn void wait_to_be_killed(void)
{
    for (;;)
        sleep_unseen(NAP_NS);
}

/* Where a debugger stops. */
__attribute__((noinline)) void linfuzz_failure(void) { __asm__ volatile("" ::: "memory"); }

void failure_begin(enum finding_kind kind, const char *format, ...)
{
    char message[sizeof failure->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (!failure)
        give_up("in a constructor or in the adapter's sequential model: %s", message);
    enum finding_kind none = FINDING_NONE;
    if (!atomic_compare_exchange_strong(&failure->kind, &none, kind))
        wait_to_be_killed();
    failure->thread = current_thread;
    memcpy(failure->message, message, sizeof message);
    linfuzz_failure();
}

struct stack *failure_add_stack(const char *title, int thread)
{
    unsigned index = atomic_fetch_add(&failure->stack_count, 1);
    if (index >= FAILURE_MAX_STACKS)
        return NULL;
    struct stack *stack = &failure->stacks[index];
    snprintf(stack->title, sizeof stack->title, "%s", title);
    stack->thread = thread;
    stack->depth = 0;
    return stack;
}

/* Runs no exit handler: the sanitizer's would wait for threads that may never end. */
void failure_end(void)
{
    syscall(SYS_exit_group, 0);
    __builtin_unreachable();
}

/* Frames are stored one by one, so those found survive if a smashed stack kills the unwinder. */
static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *argument)
{
    struct stack *stack = argument;
    int interrupted = 0;
    uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
    if (interrupted)
        stack->depth = 0; /* What came before was the signal handler. */
    if (address)
        stack->frames[stack->depth++] = interrupted ? address : address - 1;
    return stack->depth < STACK_MAX_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

void failure_add_own_stack(const char *verb)
{
    char title[sizeof failure->stacks->title];
    snprintf(title, sizeof title, "%s%s%s", verb, current_activity ? " in " : "",
             current_activity ? current_activity : "");
    struct stack *stack = failure_add_stack(title, current_thread);
    tsan_stop_ordering();
    if (stack)
        _Unwind_Backtrace(add_frame, stack);
}

_Noreturn void linfuzz_stress_assert_fail(const char *condition, const char *file, unsigned line,
                                          const char *function)
{
    (void)function;
    failure_begin(FINDING_ASSERTION, "assert(%s) failed at %s:%u", condition, file, line);
    failure_add_own_stack("Failed");
    failure_end();
}

/* A poisoned pointer is not canonical, so the fault has no address; a register still holds it. */
static bool followed_poison(const siginfo_t *info, const ucontext_t *context)
{
    const uint64_t poison = UINT64_MAX / UINT8_MAX * HEAP_POISON;
    if (info->si_code != SI_KERNEL)
        return false;
    for (int i = 0; i <= REG_RIP; i++)
        if ((uint64_t)context->uc_mcontext.gregs[i] >> 32 == poison >> 32)
            return true;
    return false;
}

static void on_crash(int signal, siginfo_t *info, void *context)
{
    bool bad_access = signal == SIGSEGV || signal == SIGBUS;
    if (signal == SIGABRT && heap_freeing_unheld)
        failure_begin(FINDING_DOUBLE_FREE, HEAP_BAD_FREE);
    else if (bad_access && followed_poison(info, context))
        failure_begin(FINDING_USE_AFTER_FREE, "a pointer read from a freed block was followed");
    else if (bad_access && info->si_code > 0 && info->si_code != SI_KERNEL)
        failure_begin(FINDING_CRASH, "SIG%s at address %#lx%s", sigabbrev_np(signal),
                      (unsigned long)info->si_addr,
                      (uintptr_t)info->si_addr < NULL_PAGE_END ? ", a null pointer" : "");
    else
        failure_begin(FINDING_CRASH, "SIG%s (%s)", sigabbrev_np(signal), sigdescr_np(signal));
    failure_add_own_stack("Crashed");
    failure_end();
}

static void on_show_stack(int signal)
{
    (void)signal;
    if (current_activity)
        failure_add_own_stack("Stuck");
    else if (current_thread == THREAD_OTHER)
        failure_add_own_stack("Waiting or stuck");
    atomic_fetch_add(&failure->answers, 1);
    wait_to_be_killed();
}

void failure_install(struct failure *shared)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP};
    failure = shared;
    struct sigaction crash = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        libc_sigaction(crashes[i], &crash, NULL);
    libc_sigaction(SIGNAL_SHOW_STACK, &(struct sigaction){.sa_handler = on_show_stack}, NULL);
}

void failure_adopt_thread(int thread)
{
    static char stacks[STRESS_MAX_THREADS + 1][SIGNAL_STACK_SIZE];
    current_thread = thread;
    adopted_ids[thread - THREAD_MAIN] = gettid();
    sigaltstack(&(stack_t){.ss_sp = stacks[thread - THREAD_MAIN], .ss_size = SIGNAL_STACK_SIZE},
                NULL);
}

int failure_thread_with_id(pid_t id)
{
    for (int thread = THREAD_MAIN; thread < STRESS_MAX_THREADS; thread++)
        if (id && adopted_ids[thread - THREAD_MAIN] == id)
            return thread;
    return THREAD_OTHER;
}
