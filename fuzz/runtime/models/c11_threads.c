/* <threads.h>, in terms of the pthread models. The C library lays the two out alike. */
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/progress.h"

#include <threads.h>

static int result_of(int error)
{
    return !error               ? thrd_success
           : error == EBUSY     ? thrd_busy
           : error == ETIMEDOUT ? thrd_timedout
                                : thrd_error;
}

int linfuzz_model_mtx_init(pthread_mutex_t *mutex, int type)
{
    mutex_init(mutex, type & mtx_recursive ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_DEFAULT);
    return thrd_success;
}

void linfuzz_model_mtx_destroy(pthread_mutex_t *mutex)
{
    linfuzz_model_pthread_mutex_destroy(mutex);
}

int linfuzz_model_mtx_lock(pthread_mutex_t *mutex)
{
    return result_of(linfuzz_model_pthread_mutex_lock(mutex));
}

int linfuzz_model_mtx_trylock(pthread_mutex_t *mutex)
{
    return result_of(linfuzz_model_pthread_mutex_trylock(mutex));
}

int linfuzz_model_mtx_timedlock(pthread_mutex_t *mutex, const struct timespec *time)
{
    return result_of(linfuzz_model_pthread_mutex_timedlock(mutex, time));
}

int linfuzz_model_mtx_unlock(pthread_mutex_t *mutex)
{
    return result_of(linfuzz_model_pthread_mutex_unlock(mutex));
}

int linfuzz_model_cnd_init(pthread_cond_t *condition)
{
    plain_access(condition, sizeof *condition, true);
    return thrd_success;
}

void linfuzz_model_cnd_destroy(pthread_cond_t *condition)
{
    plain_access(condition, sizeof *condition, false);
}

int linfuzz_model_cnd_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return result_of(condition_wait(condition, mutex, NEVER));
}

int linfuzz_model_cnd_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                const struct timespec *time)
{
    return result_of(condition_wait(condition, mutex, nanoseconds_of(time)));
}

int linfuzz_model_cnd_signal(pthread_cond_t *condition)
{
    return result_of(linfuzz_model_pthread_cond_signal(condition));
}

int linfuzz_model_cnd_broadcast(pthread_cond_t *condition)
{
    return result_of(linfuzz_model_pthread_cond_broadcast(condition));
}

void linfuzz_model_call_once(pthread_once_t *once, void (*initialise)(void))
{
    linfuzz_model_pthread_once(once, initialise);
}

int linfuzz_model_tss_create(tss_t *key, tss_dtor_t destructor)
{
    return result_of(linfuzz_model_pthread_key_create(key, destructor));
}

void linfuzz_model_tss_delete(tss_t key) { linfuzz_model_pthread_key_delete(key); }

void *linfuzz_model_tss_get(tss_t key) { return linfuzz_model_pthread_getspecific(key); }

int linfuzz_model_tss_set(tss_t key, void *value)
{
    return result_of(linfuzz_model_pthread_setspecific(key, value));
}

int linfuzz_model_thrd_create(thrd_t *thread, thrd_start_t start, void *argument)
{
    return result_of(thread_start(thread, NULL, start, argument));
}

int linfuzz_model_thrd_join(thrd_t thread, int *result)
{
    void *returned;
    int error = linfuzz_model_pthread_join(thread, &returned);
    if (!error && result)
        *result = (int)(intptr_t)returned;
    return result_of(error);
}

int linfuzz_model_thrd_detach(thrd_t thread)
{
    return result_of(linfuzz_model_pthread_detach(thread));
}

void linfuzz_model_thrd_exit(int result) { linfuzz_model_pthread_exit((void *)(intptr_t)result); }

thrd_t linfuzz_model_thrd_current(void) { return linfuzz_model_pthread_self(); }

int linfuzz_model_thrd_sleep(const struct timespec *duration, struct timespec *left)
{
    (void)left;
    sleep_until(deadline_after(nanoseconds_of(duration)));
    return 0;
}

void linfuzz_model_thrd_yield(void) { progress_yield(); }
