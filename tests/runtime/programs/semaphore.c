/* A semaphore used as a lock, which starts at two.
 * Expect: data-race|invariant
 */
#include "closed.h"

#include <semaphore.h>

static int count;
static sem_t turns;

__attribute__((constructor)) static void set_up(void) { sem_init(&turns, 0, FAULTY ? 2 : 1); }

static void semaphore(unsigned thread)
{
    (void)thread;
    if (sem_trywait(&turns) != 0) {
        assert(errno == EAGAIN);
        sem_wait(&turns);
    }
    count++;
    sem_post(&turns);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, semaphore, .check = check);
