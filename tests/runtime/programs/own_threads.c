/* An argument freed before the thread that uses it has been joined.
 * Expect: use-after-free|data-race
 */
#include "closed.h"

static void *work(void *argument)
{
    ++*(atomic_int *)argument;
    return argument;
}

static void own_threads(unsigned thread)
{
    (void)thread;
    pthread_t worker;
    void *argument = calloc(1, sizeof(atomic_int)), *result = NULL;
    pthread_create(&worker, NULL, work, argument);
    if (FAULTY)
        free(argument);
    pthread_join(worker, &result);
    if (!FAULTY)
        free(result);
}

CLOSED(2, own_threads);
