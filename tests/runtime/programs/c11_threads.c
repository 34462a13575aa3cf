/* A worker started with <threads.h>, whose signal is missed if it comes first.
 * Expect: deadlock
 */
#include "closed.h"

#include <threads.h>

static mtx_t lock;
static cnd_t finished;
static once_flag guard = ONCE_FLAG_INIT;
static tss_t key;
static bool done;

static void set_up(void)
{
    mtx_init(&lock, mtx_plain);
    cnd_init(&finished);
    tss_create(&key, free);
}

static int work(void *unused)
{
    (void)unused;
    tss_set(key, malloc(1));
    thrd_sleep(&(struct timespec){.tv_nsec = 1000}, NULL);
    mtx_lock(&lock);
    done = true;
    cnd_signal(&finished);
    mtx_unlock(&lock);
    return 7;
}

static void c11_threads(unsigned thread)
{
    (void)thread;
    thrd_t worker;
    int result = 0;
    call_once(&guard, set_up);
    thrd_create(&worker, work, NULL);
    mtx_lock(&lock);
    for (bool waits = FAULTY || !done; waits; waits = !done)
        cnd_wait(&finished, &lock);
    mtx_unlock(&lock);
    thrd_join(worker, &result);
    assert(result == 7 && !tss_get(key));
}

CLOSED(1, c11_threads);
