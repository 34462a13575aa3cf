/* Blocking, waking and virtual time: what every modelled primitive is built from. */
#ifndef FUZZ_RUNTIME_WAITING_H
#define FUZZ_RUNTIME_WAITING_H

#include "fuzz/runtime/scheduler.h"

#include <time.h>

/* The schedule may let a shorter wait expire at any moment. A longer one is taken for a safety
 * net, and expires only when nothing else can happen. */
#define SHORT_WAIT_NS UINT64_C(999999999)

enum wait_option {
    WAIT_SPURIOUSLY = 1, /* It may end with no wake-up. */
    WAIT_EXCUSED = 2,    /* It breaks no claim of progress. */
};

/* Blocks until `object` is woken. Returns false if the deadline, which may be NEVER, came first. */
bool wait_for(const void *object, uint64_t deadline, unsigned options);

void wake_fibers(uint32_t set);
void wake_all(const void *object);
/* The schedule picks the waiter. Returns false if there was none. */
bool wake_one(const void *object);

/* Moves time on to the earliest deadline, if there is one at or before `latest`. */
bool waiting_expire_earliest(uint64_t latest);

void virtual_time_reset(void);
uint64_t virtual_now(void);
void virtual_time_advance(uint64_t to);

/* NEVER for NULL, and for a time too far off to hold. */
uint64_t nanoseconds_of(const struct timespec *time);
uint64_t deadline_after(uint64_t nanoseconds);

#endif
