/* A detached thread that owns its argument, and may outlive destroy, but forgets to free it.
 * Expect: leak
 */
#include "closed.h"

static atomic_int finished;

static void *work(void *argument)
{
    finished++;
    if (!FAULTY)
        free(argument);
    return NULL;
}

static void detached_thread(unsigned thread)
{
    (void)thread;
    pthread_t worker;
    pthread_create(&worker, NULL, work, malloc(1));
    pthread_detach(worker);
}

CLOSED(2, detached_thread);
