/* Tells ThreadSanitizer what the target does. In the fast build all of this is empty. */
#ifndef FUZZ_RUNTIME_RACE_H
#define FUZZ_RUNTIME_RACE_H

#include "fuzz/runtime/state.h"

#ifdef WITH_THREAD_SANITIZER
#define RACE_HOOK(...) void __VA_ARGS__;
#else
#define RACE_HOOK(...)                                                                             \
    static inline void __VA_ARGS__ {}
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wunused-parameter"
#endif

static inline bool race_is_checking(void)
{
#ifdef WITH_THREAD_SANITIZER
    return state.checks_races;
#else
    return false;
#endif
}

RACE_HOOK(race_new_thread(unsigned id))
/* Adds no ordering, so that the scheduler hides no race. */
RACE_HOOK(race_switch(unsigned id))
/* Ends an execution on fiber `id`: all that it did precedes the next one. */
RACE_HOOK(race_join_all(unsigned id))
/* While one thread runs at a time nothing can race, and the sanitizer is told nothing. */
RACE_HOOK(race_begin_checks(void))

RACE_HOOK(race_plain(const void *address, size_t size, bool writes))
/* After the access itself. */
RACE_HOOK(race_atomic(void *address, size_t size, enum access_kind kind, enum order order))
RACE_HOOK(race_order_only(void *address, size_t size, enum access_kind kind))
RACE_HOOK(race_fence(enum order order))

RACE_HOOK(race_acquire(const void *object))
RACE_HOOK(race_release(const void *object))

/* A prebuilt library's accesses are unseen, so it is taken to synchronise with every atomic. */
RACE_HOOK(race_library_call(void))

#ifndef WITH_THREAD_SANITIZER
#pragma clang diagnostic pop
#endif

#endif
