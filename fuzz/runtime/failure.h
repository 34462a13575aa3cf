/* Ends an execution with a verdict. */
#ifndef FUZZ_RUNTIME_FAILURE_H
#define FUZZ_RUNTIME_FAILURE_H

#include "fuzz/runtime/state.h"

extern struct outcome outcome;

/* `cause` tells this failure from others of its kind, and outlives edits that only move lines. */
_Noreturn void fail(enum finding_kind kind, uint64_t cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Returns if the run is traced, so that the report can also show what the race led to. */
void fail_race(const void *address, bool writes, unsigned rival, bool rival_writes);

/* VERDICT_UNKNOWN: the target did something that the runtime cannot follow. */
_Noreturn void give_up(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "queue.c:42 (dequeue)". The last few results stay valid. */
const char *site_text(uint32_t site);

/* Of the function that holds the site in the source, and of the one that this was inlined into. */
uint64_t site_signature(uint32_t site);
uint64_t outermost_signature(uint32_t site);
/* Numbers are left out. */
uint64_t text_signature(const char *text);

/* Turns crashes, and library calls that never return, into verdicts. */
void signals_init(void);

#endif
