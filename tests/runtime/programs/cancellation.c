/* A helper that is cancelled in a wait, with no handler to give its mutex back.
 * Expect: deadlock
 */
#include "closed.h"

#include <semaphore.h>
#include <stdio.h>
#include <sys/select.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;

static void unlock(void *held)
{
    if (!FAULTY)
        pthread_mutex_unlock(held);
}

static void wait_on_condition(void)
{
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(unlock, &mutex);
    for (;;)
        pthread_cond_wait(&never, &mutex);
    pthread_cleanup_pop(0);
}

static void *helper(void *role)
{
    sem_t empty;
    sem_init(&empty, 0, 0);
    pthread_cleanup_push(free, malloc(1));
    flockfile(stderr);
    funlockfile(stderr);
    if (*(unsigned *)role == 0)
        wait_on_condition();
    if (*(unsigned *)role == 1)
        sem_wait(&empty);
    for (;;)
        select(0, NULL, NULL, NULL, &(struct timeval){.tv_usec = 10});
    pthread_cleanup_pop(0);
}

static void cancellation(unsigned thread)
{
    pthread_t handle;
    void *result;
    pthread_create(&handle, NULL, helper, &thread);
    assert(pthread_tryjoin_np(handle, &result) == EBUSY);
    pthread_cancel(handle);
    pthread_join(handle, &result);
    assert(result == PTHREAD_CANCELED);
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
}

CLOSED(3, cancellation);
