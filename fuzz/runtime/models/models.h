/* The runtime's stand-ins for the C library, pthreads and liburcu. The IR step sends a call of NAME
 * to linfuzz_model_NAME. This header has what the models need of each other and of the runtime. */
#ifndef FUZZ_RUNTIME_MODELS_MODELS_H
#define FUZZ_RUNTIME_MODELS_MODELS_H

#include "fuzz/runtime/access.h"
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/race.h"
#include "fuzz/runtime/waiting.h"

#include <errno.h>
#include <pthread.h>
#include <sys/types.h>

/* threads.c: the life of an execution and of each thread in it. */
void models_reset(void);
void models_begin_thread(struct fiber *fiber);
void models_end_thread(void);
int thread_start(pthread_t *handle, void *(*posix)(void *), int (*c11)(void *), void *argument);
int linfuzz_model_pthread_join(pthread_t handle, void **result);
int linfuzz_model_pthread_detach(pthread_t handle);
_Noreturn void thread_end(void *result);
/* NULL unless the target started that thread, and its handle is still good. */
struct fiber *fiber_of_handle(pthread_t handle);
pthread_t linfuzz_model_pthread_self(void);
int linfuzz_model_gettid(void);
int linfuzz_model_getpid(void);
int linfuzz_model_getcpu(unsigned *processor, unsigned *node);

/* cancellation.c */
enum wait_end { WAIT_WOKEN, WAIT_EXPIRED, WAIT_CANCELLED };
void cancellation_clear(const struct fiber *fiber);
/* Ends the thread if that has been asked for. */
void cancellation_point(void);
/* After WAIT_CANCELLED the caller puts things in order, and then calls cancellation_point. */
enum wait_end cancellable_wait(const void *object, uint64_t deadline, unsigned options);
/* Returns as wait_for does, or not at all. */
bool wait_or_be_cancelled(const void *object, uint64_t deadline);
_Noreturn void linfuzz_model_pthread_exit(void *result);

/* keys.c */
void keys_reset(void);
void keys_clear(const struct fiber *fiber);
void keys_destruct(void);
/* What the main and RCU fibers hold under a key with a destructor is not a leak. */
void models_excuse_main_thread(void);
int linfuzz_model_pthread_once(pthread_once_t *once, void (*initialise)(void));
int linfuzz_model_pthread_key_create(pthread_key_t *key, void (*destructor)(void *));
int linfuzz_model_pthread_key_delete(pthread_key_t key);
void *linfuzz_model_pthread_getspecific(pthread_key_t key);
int linfuzz_model_pthread_setspecific(pthread_key_t key, const void *value);

/* locks.c */
void mutex_init(pthread_mutex_t *mutex, int type);
/* The caller has passed its scheduling point. A deadline of 0 only tries. */
int mutex_acquire(pthread_mutex_t *mutex, uint64_t deadline);
int mutex_release(pthread_mutex_t *mutex);
void streams_reset(void);
int linfuzz_model_pthread_mutex_destroy(pthread_mutex_t *mutex);
int linfuzz_model_pthread_mutex_lock(pthread_mutex_t *mutex);
int linfuzz_model_pthread_mutex_trylock(pthread_mutex_t *mutex);
int linfuzz_model_pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time);
int linfuzz_model_pthread_mutex_unlock(pthread_mutex_t *mutex);

/* signalling.c */
int condition_wait(const void *condition, pthread_mutex_t *mutex, uint64_t deadline);
int linfuzz_model_pthread_cond_signal(pthread_cond_t *condition);
int linfuzz_model_pthread_cond_broadcast(pthread_cond_t *condition);

/* clocks.c */
void clocks_reset(void);
void sleep_until(uint64_t deadline);
int linfuzz_model_sched_yield(void);

/* process.c */
void randomness_reset(void);
ssize_t linfuzz_model_getrandom(uint8_t *buffer, size_t size, unsigned flags);

/* rcu.c */
void rcu_reset(void);
void rcu_end_thread(void);
bool rcu_has_callbacks(void);
/* Runs every callback whose grace period is over. */
void rcu_settle(void);

/* The C library's way to fail. */
static inline int fail_with_errno(int error)
{
    if (error)
        errno = error;
    return error ? -1 : 0;
}

#endif
