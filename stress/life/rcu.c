/* The real liburcu is prebuilt, so ThreadSanitizer cannot see what its grace periods order.
 * stress/prepare puts these calls around the target's calls to tell it, and no more than that:
 * two readers are never ordered with each other. */
#include "stress/life/internal.h"

#include <limits.h>
#include <stdlib.h>
#include <urcu/call-rcu.h>

enum { CALLBACK_POLL_NS = 500000 };

int urcu_qsbr_read_ongoing(void) __attribute__((weak));
void urcu_qsbr_thread_offline(void) __attribute__((weak));
void urcu_qsbr_thread_online(void) __attribute__((weak));

typedef void callback_fn(struct rcu_head *head);

/* Queued in place of the target's own head. */
struct deferred {
    struct rcu_head head;
    struct rcu_head *target_head;
    callback_fn *callback;
};

/* Only their addresses are used, as the names of ThreadSanitizer's clocks. */
static uint64_t ended_reads, begun_grace_periods, ended_callbacks;
static atomic_long pending_callbacks, fewest_pending;
static _Atomic uint64_t *_Atomic progress;

void linfuzz_stress_acquire(void *address)
{
    if (__tsan_acquire)
        __tsan_acquire(address);
}

void linfuzz_stress_release(void *address)
{
    if (__tsan_release)
        __tsan_release(address);
}

void linfuzz_stress_read_begun(void) { linfuzz_stress_acquire(&begun_grace_periods); }
void linfuzz_stress_read_ending(void) { linfuzz_stress_release(&ended_reads); }
void linfuzz_stress_grace_ended(void) { linfuzz_stress_acquire(&ended_reads); }
void linfuzz_stress_callbacks_ended(void) { linfuzz_stress_acquire(&ended_callbacks); }

void linfuzz_stress_grace_beginning(void)
{
    linfuzz_stress_read_ending(); /* A QSBR thread is quiescent while it waits. */
    linfuzz_stress_release(&begun_grace_periods);
}

static void run_deferred(struct rcu_head *head)
{
    struct deferred *deferred = (struct deferred *)head;
    linfuzz_stress_acquire(deferred);
    linfuzz_stress_grace_ended();
    current_activity = "a call_rcu callback";
    deferred->callback(deferred->target_head);
    current_activity = NULL;
    free(deferred);
    linfuzz_stress_release(&ended_callbacks);
    long pending = atomic_fetch_sub(&pending_callbacks, 1);
    _Atomic uint64_t *heartbeat = progress;
    if (heartbeat && pending < fewest_pending) {
        fewest_pending = pending;
        atomic_fetch_add(heartbeat, 1);
    }
}

void rcu_show_progress(_Atomic uint64_t *heartbeat)
{
    fewest_pending = LONG_MAX;
    progress = heartbeat;
}

void linfuzz_stress_call_rcu(struct rcu_head *head, callback_fn *callback,
                             void (*flavour_call_rcu)(struct rcu_head *, callback_fn *))
{
    struct deferred *deferred = malloc(sizeof *deferred);
    if (!deferred)
        abort();
    deferred->target_head = head;
    deferred->callback = callback;
    heap_traffic |= HEAP_RELEASED;
    atomic_fetch_add(&pending_callbacks, 1);
    linfuzz_stress_release(deferred);
    flavour_call_rcu(&deferred->head, run_deferred);
}

void rcu_await_callbacks(long tolerated)
{
    bool was_online = rcu_begin_waiting();
    while (atomic_load(&pending_callbacks) > tolerated)
        sleep_unseen(CALLBACK_POLL_NS);
    rcu_end_waiting(was_online);
}

bool rcu_begin_waiting(void)
{
    if (!urcu_qsbr_read_ongoing || !urcu_qsbr_read_ongoing())
        return false;
    linfuzz_stress_read_ending();
    urcu_qsbr_thread_offline();
    return true;
}

void rcu_end_waiting(bool was_online)
{
    if (!was_online)
        return;
    urcu_qsbr_thread_online();
    linfuzz_stress_read_begun();
}
