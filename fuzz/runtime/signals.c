/* Crashes become findings, and a prebuilt library that never returns becomes a message. */
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/library.h"
#include "fuzz/runtime/statics.h"

#include <signal.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

/* The C library's own entry, which ThreadSanitizer does not intercept: it would put a timer's
 * signal off until the next hook, and that is the one thing a stuck library never reaches. */
int __sigaction(int number, const struct sigaction *action, struct sigaction *old);

enum { SIGNAL_STACK_SIZE = 1 << 18, STUCK_TICKS = 4, NULL_PAGE_SIZE = 65536 };

#define WATCHDOG_SIGNAL (SIGRTMIN + 3)

static _Alignas(16) char handler_stack[SIGNAL_STACK_SIZE], report_stack[SIGNAL_STACK_SIZE];
static struct sigaction earlier_actions[NSIG];

static struct {
    int number;
    const void *address;
} caught;

static _Noreturn void report_crash(void)
{
    const char *name = fiber_name(state.current->id), *place = site_text(linfuzz_site);
    uint64_t cause = site_signature(linfuzz_site);
    bool faulted = caught.number == SIGSEGV || caught.number == SIGBUS;
    if (faulted && on_stack_of(state.current, caught.address))
        fail(FINDING_CRASH, 0, "%s overflowed its stack of %d MiB, near %s.", name,
             (int)(STACK_SIZE >> 20), place);
    if (faulted)
        fail(FINDING_CRASH, cause, "%s crashed with SIG%s on %s, at or just after %s.", name,
             sigabbrev_np(caught.number),
             (uintptr_t)caught.address < NULL_PAGE_SIZE ? "a null or wild pointer"
                                                        : "a bad address",
             place);
    fail(FINDING_CRASH, cause, "%s crashed with SIG%s (%s), at or just after %s.", name,
         sigabbrev_np(caught.number), sigdescr_np(caught.number), place);
}

static _Noreturn void report_stuck_library(void)
{
    give_up("Cannot model the call to %s at %s: it did not return. A prebuilt library runs as one "
            "step, so it must not wait for another thread; give linfuzz its sources instead.",
            linfuzz_sites[library_call_site()].callee, site_text(library_call_site()));
}

/* Leaves the handler by the ordinary way, but into `report` and on a stack that has room. */
static void divert(ucontext_t *context, void (*report)(void))
{
    greg_t *registers = context->uc_mcontext.gregs;
    if (outcome.verdict == VERDICT_OK) {
        outcome.backtrace.addresses[0] = (uintptr_t)registers[REG_RIP];
        outcome.backtrace.count = 1;
        fiber_backtrace(state.current, (uintptr_t)registers[REG_RBP], &outcome.backtrace);
    }
    /* A frame that returns to the crash, for a debugger. */
    uintptr_t *top = (uintptr_t *)(report_stack + sizeof report_stack) - 1;
    *top = (uintptr_t)registers[REG_RIP];
    registers[REG_RSP] = (greg_t)top;
    registers[REG_RIP] = (greg_t)report;
}

static void on_crash(int number, siginfo_t *info, void *context)
{
    if (number == SIGSEGV && statics_note_write(info->si_addr))
        return;
    if (!state.executing) {
        __sigaction(number, &earlier_actions[number], NULL);
        if (info->si_code <= 0)
            syscall(SYS_tgkill, getpid(), gettid(), number);
        return;
    }
    caught.number = number;
    caught.address = info->si_addr;
    divert(context, report_crash);
}

/* Ticks, not seconds, so that time spent stopped does not count. */
static void on_tick(int number, siginfo_t *info, void *context)
{
    (void)number, (void)info;
    static uint64_t last_serial;
    static unsigned ticks;
    uint64_t serial = state.executing ? library_call_serial() : 0;
    ticks = serial && serial == last_serial ? ticks + 1 : 0;
    last_serial = serial;
    if (ticks == STUCK_TICKS)
        divert(context, report_stuck_library);
}

static void handle(int number, void (*handler)(int, siginfo_t *, void *))
{
    struct sigaction action = {.sa_sigaction = handler,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    struct sigaction earlier;
    __sigaction(number, &action, &earlier);
    if (earlier.sa_sigaction != handler)
        earlier_actions[number] = earlier;
}

void signals_init(void)
{
    sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, NULL);
    const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        handle(crashes[i], on_crash);
    if (!linfuzz_calls_libraries)
        return;
    handle(WATCHDOG_SIGNAL, on_tick);
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = WATCHDOG_SIGNAL};
    event._sigev_un._tid = gettid();
    timer_t timer;
    const struct timespec half_second = {.tv_nsec = 500000000};
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) == 0)
        timer_settime(timer, 0, &(struct itimerspec){half_second, half_second}, NULL);
}
