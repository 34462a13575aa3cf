/* What the files of this folder offer each other. */
#ifndef STRESS_LIFE_INTERNAL_H
#define STRESS_LIFE_INTERNAL_H

#include "stress/life/life.h"

/* ThreadSanitizer's entry points are null in a native build. */
#include <sanitizer/tsan_interface.h>
#pragma weak __tsan_acquire
#pragma weak __tsan_release

/* failure.c */
void failure_install(struct failure *shared);
/* Names the calling thread, and gives it a stack on which to report an overflow of its own. */
void failure_adopt_thread(int thread);
/* The name that a thread was adopted under, by its kernel id; else THREAD_OTHER. */
int failure_thread_with_id(pid_t id);
/* What the calling thread is doing in the target, such as "destroy"; NULL while it waits for us. */
extern _Thread_local const char *current_activity;
extern _Thread_local int current_thread;
/* Returns only to the first caller, which may add stacks and must then call failure_end. */
__attribute__((format(printf, 2, 3))) void failure_begin(enum finding_kind kind, const char *format,
                                                         ...);
/* NULL if there is no room. */
struct stack *failure_add_stack(const char *title, int thread);
void failure_add_own_stack(const char *verb);
_Noreturn void failure_end(void);

/* delay.c */
void delay_arm(const struct delays *delays, uint64_t seed);
void delay_disarm(void);
void delay_begin_operation(void);
/* Sleeps in a way that ThreadSanitizer does not take for synchronisation. */
void sleep_unseen(uint32_t nanoseconds);

/* heap.c */
enum { HEAP_ALLOCATED = 1, HEAP_RELEASED = 2 };
extern _Thread_local unsigned heap_traffic;
/* Set during a free of a block that is not held, in case the allocator aborts. */
extern _Thread_local bool heap_freeing_unheld;
#define HEAP_BAD_FREE "free was given a block that is not allocated"
enum { HEAP_POISON = 0xfb };
void heap_start_tracking(void);
void heap_fail_if_leaked(void);

/* rcu.c */
void rcu_await_callbacks(long tolerated);
/* Until it is called with NULL, a shrinking backlog of callbacks moves `heartbeat`: to wait for a
 * long one is no hang. */
void rcu_show_progress(_Atomic uint64_t *heartbeat);
/* A QSBR reader that waited for us while online would hold up grace periods for ever. The first
 * returns what the second takes. */
bool rcu_begin_waiting(void);
void rcu_end_waiting(bool was_online);

/* tsan.c */
void tsan_log_to(int log);
/* For a thread that may have been stopped while it held ThreadSanitizer's own lock, which the
 * unwinder's pthread_once would otherwise wait for. */
void tsan_stop_ordering(void);

#endif
