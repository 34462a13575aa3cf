/* A helper started by create, which polls for ever unless destroy tells it to stop.
 * Expect: livelock|deadlock
 */
#include "closed.h"

#include <unistd.h>

static pthread_t helper;
static atomic_int requests, served, stop;

static void *serve(void *unused)
{
    while (!stop) {
        served = requests;
        usleep(100);
    }
    return unused;
}

static void *create(void)
{
    pthread_create(&helper, NULL, serve, NULL);
    return NULL;
}

static void run(void *self, unsigned thread)
{
    (void)self, (void)thread;
    for (int mine = ++requests; served < mine;)
        continue;
}

static void destroy(void *self)
{
    (void)self;
    stop = !FAULTY;
    pthread_join(helper, NULL);
}

LINFUZZ_PROGRAM(.name = "background_thread", .create = create, .destroy = destroy, .threads = 2,
                .run = run);
