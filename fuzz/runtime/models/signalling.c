/* Condition variables, semaphores, barriers and futexes. */
#include "fuzz/runtime/models/models.h"

#include <limits.h>
#include <linux/futex.h>
#include <semaphore.h>
#include <stdarg.h>
#include <sys/syscall.h>

/* A condition variable has no state but its waiters, and orders nothing: the mutex does. */

int linfuzz_model_pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes)
{
    (void)attributes;
    plain_access(condition, sizeof *condition, true);
    return 0;
}

int linfuzz_model_pthread_cond_destroy(pthread_cond_t *condition)
{
    plain_access(condition, sizeof *condition, false);
    return 0;
}

int condition_wait(const void *condition, pthread_mutex_t *mutex, uint64_t deadline)
{
    call_point(condition);
    call_resumed(mutex);
    int error = mutex_release(mutex);
    if (error)
        return error;
    enum wait_end end = cancellable_wait(condition, deadline, WAIT_SPURIOUSLY);
    call_resumed(mutex);
    error = mutex_acquire(mutex, NEVER);
    if (end == WAIT_CANCELLED)
        cancellation_point();
    return error || end == WAIT_WOKEN ? error : ETIMEDOUT;
}

int linfuzz_model_pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return condition_wait(condition, mutex, NEVER);
}

int linfuzz_model_pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                         const struct timespec *time)
{
    return condition_wait(condition, mutex, nanoseconds_of(time));
}

int linfuzz_model_pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                         clockid_t clock, const struct timespec *time)
{
    (void)clock;
    return condition_wait(condition, mutex, nanoseconds_of(time));
}

int linfuzz_model_pthread_cond_signal(pthread_cond_t *condition)
{
    call_point(condition);
    wake_one(condition);
    return 0;
}

int linfuzz_model_pthread_cond_broadcast(pthread_cond_t *condition)
{
    call_point(condition);
    wake_all(condition);
    return 0;
}

/* A semaphore is its count. */

int linfuzz_model_sem_init(unsigned *count, int shared, unsigned value)
{
    (void)shared;
    plain_access(count, sizeof(sem_t), true);
    *count = value;
    return 0;
}

int linfuzz_model_sem_destroy(unsigned *count)
{
    plain_access(count, sizeof(sem_t), false);
    return 0;
}

static int take_semaphore(unsigned *count, bool waits, uint64_t deadline)
{
    call_point(count);
    if (waits)
        cancellation_point();
    while (!*count) {
        if (!waits)
            return fail_with_errno(EAGAIN);
        if (!wait_or_be_cancelled(count, deadline))
            return fail_with_errno(ETIMEDOUT);
        call_resumed(count);
    }
    --*count;
    race_acquire(count);
    return 0;
}

int linfuzz_model_sem_wait(unsigned *count) { return take_semaphore(count, true, NEVER); }

int linfuzz_model_sem_trywait(unsigned *count) { return take_semaphore(count, false, NEVER); }

int linfuzz_model_sem_timedwait(unsigned *count, const struct timespec *time)
{
    return take_semaphore(count, true, nanoseconds_of(time));
}

int linfuzz_model_sem_clockwait(unsigned *count, clockid_t clock, const struct timespec *time)
{
    (void)clock;
    return take_semaphore(count, true, nanoseconds_of(time));
}

int linfuzz_model_sem_post(unsigned *count)
{
    call_point(count);
    ++*count;
    state.writes++;
    race_release(count);
    wake_all(count);
    return 0;
}

int linfuzz_model_sem_getvalue(unsigned *count, int *value)
{
    call_point(count);
    race_acquire(count);
    *value = (int)*count;
    return 0;
}

struct barrier {
    unsigned parties, arrived;
};

int linfuzz_model_pthread_barrier_init(struct barrier *barrier, const void *attributes,
                                       unsigned parties)
{
    (void)attributes;
    plain_access(barrier, sizeof(pthread_barrier_t), true);
    *barrier = (struct barrier){.parties = parties};
    return parties ? 0 : EINVAL;
}

int linfuzz_model_pthread_barrier_destroy(struct barrier *barrier)
{
    plain_access(barrier, sizeof(pthread_barrier_t), false);
    return barrier->arrived ? EBUSY : 0;
}

/* The last to arrive hands the clock to each waiter's own fiber. The barrier may be gone, or a
 * round further on, by the time that a waiter runs. */
int linfuzz_model_pthread_barrier_wait(struct barrier *barrier)
{
    call_point(barrier);
    state.writes++;
    if (++barrier->arrived < barrier->parties) {
        race_release(barrier);
        wait_for(barrier, NEVER, 0);
        race_acquire(state.current);
        return 0;
    }
    barrier->arrived = 0;
    race_acquire(barrier);
    FOR_EACH_FIBER (fiber, state.waiting)
        if (fiber->waits_for == barrier)
            race_release(fiber);
    wake_all(barrier);
    return PTHREAD_BARRIER_SERIAL_THREAD;
}

/* The kernel's locking orders a wake before the wait that it ends. */
static long futex_wait(const uint32_t *word, uint32_t expected, uint64_t deadline)
{
    if (*word != expected)
        return fail_with_errno(EAGAIN);
    bool woken = wait_for(word, deadline, WAIT_SPURIOUSLY);
    race_acquire(word);
    return fail_with_errno(woken ? 0 : ETIMEDOUT);
}

static long futex_wake(const uint32_t *word, int most)
{
    long woken = 0;
    race_release(word);
    while ((woken < most || !woken) && wake_one(word))
        woken++;
    return woken;
}

static long futex(va_list arguments)
{
    const uint32_t *word = va_arg(arguments, const uint32_t *);
    int operation = va_arg(arguments, int) & FUTEX_CMD_MASK;
    uint32_t value = va_arg(arguments, uint32_t);
    const struct timespec *time = va_arg(arguments, const struct timespec *);
    bool wakes = operation == FUTEX_WAKE || operation == FUTEX_WAKE_BITSET;
    if (!wakes && operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET)
        give_up("Cannot model futex operation %d, called at %s.", operation,
                site_text(linfuzz_site));
    if (operation == FUTEX_WAIT_BITSET || operation == FUTEX_WAKE_BITSET) {
        (void)va_arg(arguments, void *);
        if (va_arg(arguments, uint32_t) != FUTEX_BITSET_MATCH_ANY)
            give_up("Cannot model a futex with a bit set, called at %s.", site_text(linfuzz_site));
    }
    if (wakes) {
        /* A wake never touches the word, so it may well have been freed. */
        scheduler_point(word);
        observe(ACTION_CALL, word, sizeof *word, 0, 0);
        return futex_wake(word, value > INT_MAX ? INT_MAX : (int)value);
    }
    call_point(word);
    return futex_wait(word, value,
                      operation == FUTEX_WAIT ? deadline_after(nanoseconds_of(time))
                                              : nanoseconds_of(time));
}

static long system_call(long number, va_list arguments)
{
    switch (number) {
    case SYS_futex:
        return futex(arguments);
    case SYS_gettid:
        return linfuzz_model_gettid();
    case SYS_getpid:
        return linfuzz_model_getpid();
    case SYS_sched_yield:
        return linfuzz_model_sched_yield();
    case SYS_getcpu: {
        unsigned *processor = va_arg(arguments, unsigned *);
        return linfuzz_model_getcpu(processor, va_arg(arguments, unsigned *));
    }
    case SYS_getrandom: {
        uint8_t *buffer = va_arg(arguments, uint8_t *);
        return linfuzz_model_getrandom(buffer, va_arg(arguments, size_t), 0);
    }
    default:
        give_up("Cannot model system call %ld, made by syscall at %s.", number,
                site_text(linfuzz_site));
    }
}

long linfuzz_model_syscall(long number, ...)
{
    va_list arguments;
    va_start(arguments, number);
    long result = system_call(number, arguments);
    va_end(arguments);
    return result;
}
