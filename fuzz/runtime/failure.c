#include "fuzz/runtime/failure.h"

#include "fuzz/input/random.h"
#include "fuzz/runtime/scheduler.h"
#include "fuzz/runtime/trace.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct outcome outcome;

/* Where a debugger stops. */
__attribute__((noinline)) void linfuzz_failure(void) { __asm__ volatile("" ::: "memory"); }

const char *site_text(uint32_t site)
{
    enum { KEPT = 4 };
    static char texts[KEPT][MESSAGE_SIZE / 4];
    static unsigned next;
    if (!site)
        return "the start of its work";
    const struct site *place = &linfuzz_sites[site];
    char *text = texts[next++ % KEPT];
    snprintf(text, sizeof *texts, "%s:%u (%s)", basename(place->file), place->line,
             place->function);
    return text;
}

uint64_t text_signature(const char *text)
{
    uint64_t hash = 0;
    for (; *text; text++)
        if (isalpha((unsigned char)*text))
            hash = scramble(hash + (unsigned char)*text);
    return hash;
}

uint64_t site_signature(uint32_t site) { return text_signature(linfuzz_sites[site].function); }

uint64_t outermost_signature(uint32_t site)
{
    while (linfuzz_sites[site].inlined_at)
        site = linfuzz_sites[site].inlined_at;
    return site_signature(site);
}

static void record(enum verdict verdict, enum finding_kind kind, uint64_t cause)
{
    outcome.verdict = verdict;
    outcome.kind = kind;
    outcome.signature = scramble(cause * FINDING_KINDS + kind);
    outcome.cause = cause;
    outcome.site = linfuzz_site;
    outcome.fiber = state.current->id;
    outcome.op = state.current->op;
    outcome.consequence_kind = FINDING_NONE;
    if (!outcome.backtrace.count) /* A crash has taken its own. */
        fiber_backtrace(state.current, (uintptr_t)__builtin_frame_address(0), &outcome.backtrace);
    if (state.flags & WITH_TRAP)
        linfuzz_failure();
}

static _Noreturn void stop(void)
{
    if (state.executing)
        scheduler_stop();
    fprintf(stderr, "linfuzz: outside any execution: %s\n", outcome.message);
    exit(STATUS_BAD_INPUT);
}

void fail(enum finding_kind kind, uint64_t cause, const char *format, ...)
{
    bool after_race = outcome.verdict == VERDICT_FINDING && state.executing;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(after_race ? outcome.consequence : outcome.message, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    if (after_race)
        outcome.consequence_kind = kind;
    else
        record(VERDICT_FINDING, kind, cause);
    stop();
}

void fail_race(const void *address, bool writes, unsigned rival, bool rival_writes)
{
    snprintf(outcome.message, MESSAGE_SIZE,
             "ThreadSanitizer: data race. Nothing orders %s's %s at %s and an earlier %s by %s.",
             fiber_name(state.current->id), writes ? "write" : "read", site_text(linfuzz_site),
             rival_writes ? "write" : "read", fiber_name(rival));
    outcome.address = address;
    outcome.rival.fiber = rival;
    outcome.rival.writes = rival_writes;
    outcome.rival.time = state.clock;
    record(VERDICT_FINDING, FINDING_DATA_RACE, site_signature(linfuzz_site));
    if (!(state.flags & WITH_TRACE))
        stop();
    state.checks_races = false;
    state.flags |= WITH_SHORT_STALLS;
}

void give_up(const char *format, ...)
{
    if (outcome.verdict == VERDICT_FINDING)
        stop();
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(outcome.message, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    record(VERDICT_UNKNOWN, FINDING_NONE, 0);
    stop();
}
