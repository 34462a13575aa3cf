/* Thread-specific memory under a key with no destructor.
 * Expect: leak
 */
#include "closed.h"

static pthread_key_t key;

__attribute__((constructor)) static void set_up(void)
{
    pthread_key_create(&key, FAULTY ? NULL : free);
}

static void keys(unsigned thread)
{
    assert(!pthread_getspecific(key));
    unsigned *mine = malloc(sizeof *mine);
    *mine = thread;
    pthread_setspecific(key, mine);
    sched_yield();
    assert(*(unsigned *)pthread_getspecific(key) == thread);
}

CLOSED(2, keys);
