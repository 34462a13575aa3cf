/* Atomics as only gcc takes them: <stdatomic.h> on plain objects, and built-ins on _Atomic ones.
 * Expect: assertion
 */
#include "closed.h"

static int plain;
static int *volatile pointer;
static atomic_int qualified;

static void gcc_atomics(unsigned thread)
{
    (void)thread;
    int *expected = NULL;
    atomic_compare_exchange_strong(&pointer, &expected, &plain);
    if (FAULTY)
        atomic_store(&plain, atomic_load(&plain) + 1);
    else
        atomic_fetch_add(&plain, 1);
    int finished = __sync_add_and_fetch(&qualified, 1);
    assert(__atomic_load_n(&qualified, __ATOMIC_ACQUIRE) >= finished);
    assert(atomic_load(pointer) >= finished);
}

CLOSED(2, gcc_atomics);
