/* One thread's short sleeps do not use up another's generous time-out, yet they do take time.
 * Expect: none
 */
#include "closed.h"

#include <semaphore.h>
#include <unistd.h>

static sem_t finished;
static atomic_int work, done;

__attribute__((constructor)) static void set_up(void) { sem_init(&finished, 0, 0); }

static void polling_beside_timeout(unsigned thread)
{
    struct timespec start, end;
    clock_gettime(CLOCK_REALTIME, &start);
    if (thread == 0) {
        start.tv_sec += 5;
        assert(sem_timedwait(&finished, &start) == 0);
        done = 1;
    } else if (thread == 1) {
        for (int i = 0; i < 50; i++)
            work++;
        sem_post(&finished);
    } else {
        long naps = 0;
        for (; !done; naps++)
            usleep(100000);
        clock_gettime(CLOCK_REALTIME, &end);
        assert(end.tv_sec - start.tv_sec >= naps / 10);
    }
}

CLOSED(3, polling_beside_timeout);
