/* The forked process in which one structure lives. None of this folder is instrumented, so
 * ThreadSanitizer sees no ordering in its atomics: only in its semaphores, at the quiet points. */
#ifndef STRESS_LIFE_LIFE_H
#define STRESS_LIFE_LIFE_H

#include "stress/stage.h"

#include <signal.h>

/* Asks a thread of a hung life for its stack. */
#define SIGNAL_SHOW_STACK (SIGRTMAX - 1)

/* Creates the structure, obeys the orders that come over `socket`, and destroys it. A sanitizer's
 * text goes to `log`. */
_Noreturn void life_run(struct stage *shared, unsigned threads, int socket, int log);

bool under_thread_sanitizer(void);

/* Written by stress/prepare: a function that the target calls in a prebuilt library, where ordering
 * and frees are invisible to us, or "". The C library and liburcu's flavours do not count. */
extern const char linfuzz_stress_opaque_call[];

/* Written by stress/prepare: the target has stand-alone fences, so under ThreadSanitizer its
 * relaxed atomics were made acquire and release. */
extern const bool linfuzz_stress_strengthened;

#endif
