/* Mutexes, spin locks and reader-writer locks. Their state lives in the target's own objects, laid
 * out as the C library does it, so static initialisers work and restoring memory resets them.
 * An unlock wakes every waiter, and the schedule decides who gets there first. */
#include "fuzz/runtime/models/models.h"

#include <string.h>

enum { TYPE_MASK = 3, TRY = 0 };

static int me(void) { return (int)state.current->id + 1; }

/* Returns 0 when the caller should look again. */
static int await_unlock(const void *lock, uint64_t deadline)
{
    if (deadline == TRY)
        return EBUSY;
    if (!wait_for(lock, deadline, 0))
        return ETIMEDOUT;
    call_resumed(lock);
    return 0;
}

static void announce_unlock(const void *lock)
{
    state.writes++;
    wake_all(lock);
}

static uint64_t deadline_of(const struct timespec *time)
{
    uint64_t deadline = nanoseconds_of(time);
    return deadline == TRY ? TRY + 1 : deadline;
}

void mutex_init(pthread_mutex_t *mutex, int type)
{
    plain_access(mutex, sizeof *mutex, true);
    memset(mutex, 0, sizeof *mutex);
    mutex->__data.__kind = type;
}

int mutex_acquire(pthread_mutex_t *mutex, uint64_t deadline)
{
    struct __pthread_mutex_s *data = &mutex->__data;
    if (data->__owner == me() && (data->__kind & TYPE_MASK) == PTHREAD_MUTEX_RECURSIVE) {
        data->__count++;
        return 0;
    }
    if (data->__owner == me() && (data->__kind & TYPE_MASK) == PTHREAD_MUTEX_ERRORCHECK)
        return deadline == TRY ? EBUSY : EDEADLK;
    while (data->__lock) {
        int error = await_unlock(mutex, deadline);
        if (error)
            return error;
    }
    data->__lock = 1;
    data->__owner = me();
    data->__count = 1;
    race_acquire(mutex);
    return 0;
}

int mutex_release(pthread_mutex_t *mutex)
{
    struct __pthread_mutex_s *data = &mutex->__data;
    int type = data->__kind & TYPE_MASK;
    bool knows_owner = type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK;
    if (knows_owner && data->__owner != me())
        return EPERM;
    if (knows_owner && --data->__count)
        return 0;
    data->__lock = data->__owner = 0;
    race_release(mutex);
    announce_unlock(mutex);
    return 0;
}

int linfuzz_model_pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    int type = PTHREAD_MUTEX_DEFAULT;
    if (attributes)
        pthread_mutexattr_gettype(attributes, &type);
    mutex_init(mutex, type);
    return 0;
}

int linfuzz_model_pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    plain_access(mutex, sizeof *mutex, false);
    return mutex->__data.__lock ? EBUSY : 0;
}

static int lock_mutex(pthread_mutex_t *mutex, uint64_t deadline)
{
    call_point(mutex);
    return mutex_acquire(mutex, deadline);
}

int linfuzz_model_pthread_mutex_lock(pthread_mutex_t *mutex) { return lock_mutex(mutex, NEVER); }

/* One lock serves for all streams, since only the standard ones can be open. */
static pthread_mutex_t streams;

void streams_reset(void) { streams = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP; }

void linfuzz_model_flockfile(void) { lock_mutex(&streams, NEVER); }

void linfuzz_model_funlockfile(void) { linfuzz_model_pthread_mutex_unlock(&streams); }

int linfuzz_model_pthread_mutex_trylock(pthread_mutex_t *mutex) { return lock_mutex(mutex, TRY); }

int linfuzz_model_pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time)
{
    return lock_mutex(mutex, deadline_of(time));
}

int linfuzz_model_pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                          const struct timespec *time)
{
    (void)clock;
    return lock_mutex(mutex, deadline_of(time));
}

int linfuzz_model_pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    call_point(mutex);
    return mutex_release(mutex);
}

/* On x86 the C library's spin lock is 1 when free. */

int linfuzz_model_pthread_spin_init(int *lock, int shared)
{
    (void)shared;
    plain_access(lock, sizeof *lock, true);
    *lock = 1;
    return 0;
}

int linfuzz_model_pthread_spin_destroy(int *lock)
{
    plain_access(lock, sizeof *lock, false);
    return 0;
}

static int lock_spin(int *lock, uint64_t deadline)
{
    call_point(lock);
    while (*lock != 1) {
        int error = await_unlock(lock, deadline);
        if (error)
            return error;
    }
    *lock = 0;
    race_acquire(lock);
    return 0;
}

int linfuzz_model_pthread_spin_lock(int *lock) { return lock_spin(lock, NEVER); }

int linfuzz_model_pthread_spin_trylock(int *lock) { return lock_spin(lock, TRY); }

int linfuzz_model_pthread_spin_unlock(int *lock)
{
    call_point(lock);
    *lock = 1;
    race_release(lock);
    announce_unlock(lock);
    return 0;
}

/* Readers get in whenever no writer holds the lock. They release on a word of their own, which only
 * writers acquire, so that two readers stay unordered. */

int linfuzz_model_pthread_rwlock_init(pthread_rwlock_t *lock,
                                      const pthread_rwlockattr_t *attributes)
{
    (void)attributes;
    plain_access(lock, sizeof *lock, true);
    memset(lock, 0, sizeof *lock);
    return 0;
}

int linfuzz_model_pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    plain_access(lock, sizeof *lock, false);
    return 0;
}

static int lock_shared_or_not(pthread_rwlock_t *lock, bool writes, uint64_t deadline)
{
    struct __pthread_rwlock_arch_t *data = &lock->__data;
    call_point(lock);
    if (data->__cur_writer == me())
        return deadline == TRY ? EBUSY : EDEADLK;
    while (data->__cur_writer || (writes && data->__readers)) {
        int error = await_unlock(lock, deadline);
        if (error)
            return error;
    }
    race_acquire(&data->__cur_writer);
    if (writes) {
        data->__cur_writer = me();
        race_acquire(&data->__readers);
    } else {
        data->__readers++;
    }
    return 0;
}

#define DEFINE_RWLOCK_CALLS(side, writes)                                                          \
    int linfuzz_model_pthread_rwlock_##side(pthread_rwlock_t *lock)                                \
    {                                                                                              \
        return lock_shared_or_not(lock, writes, NEVER);                                            \
    }                                                                                              \
    int linfuzz_model_pthread_rwlock_try##side(pthread_rwlock_t *lock)                             \
    {                                                                                              \
        return lock_shared_or_not(lock, writes, TRY);                                              \
    }                                                                                              \
    int linfuzz_model_pthread_rwlock_timed##side(pthread_rwlock_t *lock,                           \
                                                 const struct timespec *time)                      \
    {                                                                                              \
        return lock_shared_or_not(lock, writes, deadline_of(time));                                \
    }                                                                                              \
    int linfuzz_model_pthread_rwlock_clock##side(pthread_rwlock_t *lock, clockid_t clock,          \
                                                 const struct timespec *time)                      \
    {                                                                                              \
        (void)clock;                                                                               \
        return lock_shared_or_not(lock, writes, deadline_of(time));                                \
    }

DEFINE_RWLOCK_CALLS(rdlock, false)
DEFINE_RWLOCK_CALLS(wrlock, true)

int linfuzz_model_pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    struct __pthread_rwlock_arch_t *data = &lock->__data;
    call_point(lock);
    if (data->__cur_writer == me()) {
        data->__cur_writer = 0;
        race_release(&data->__cur_writer);
    } else if (data->__readers) {
        data->__readers--;
        race_release(&data->__readers);
    } else {
        return EPERM;
    }
    announce_unlock(lock);
    return 0;
}
