/* Tells a hang from a busy machine. Time on the wall says nothing: a thread may simply not have
 * been given a core. So a life is hung only when no operation has begun or ended while every one of
 * its threads has had its chance, by running or by sleeping, for the whole of the patience. */
#ifndef STRESS_WATCHDOG_H
#define STRESS_WATCHDOG_H

#include "stress/stage.h"

#include <sys/types.h>

enum { WATCHDOG_INTERVAL_MS = 100 };

struct watched_thread {
    pid_t id;
    double cpu_seconds;
    double ran, slept; /* Seconds since the clock last moved. */
};

/* Fill in the first three fields; the rest start as zeros. */
struct watchdog {
    struct stage *stage;
    pid_t process;
    double patience;
    uint64_t clock;
    double cpu_seconds; /* Burnt since the clock last moved. */
    unsigned thread_count;
    struct watched_thread threads[FAILURE_MAX_STACKS];
};

/* Call it after each interval of silence. True if the life is hung; the stage then holds the
 * failure and each thread's stack. */
bool watchdog_finds_hang(struct watchdog *watchdog);

#endif
