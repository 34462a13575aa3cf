/* Rounds that read what the others wrote, with no barrier before the next round writes.
 * Expect: data-race|assertion
 */
#include "closed.h"

enum { THREADS = 3, ROUNDS = 2 };

static pthread_barrier_t gate;
static int rounds[THREADS];

__attribute__((constructor)) static void set_up(void)
{
    pthread_barrier_init(&gate, NULL, THREADS);
}

static void barrier(unsigned thread)
{
    for (int round = 1; round <= ROUNDS; round++) {
        rounds[thread] = round;
        pthread_barrier_wait(&gate);
        assert(rounds[(thread + 1) % THREADS] == round);
        if (!FAULTY)
            pthread_barrier_wait(&gate);
    }
}

CLOSED(THREADS, barrier);
