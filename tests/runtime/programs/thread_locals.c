/* Scratch space that is shared where it should be thread-local.
 * Expect: assertion
 */
#include "closed.h"

static _Thread_local atomic_uint own = 7;
static atomic_uint shared = 7;

static void thread_locals(unsigned thread)
{
    atomic_uint *scratch = FAULTY ? &shared : &own;
    errno = (int)thread;
    assert(atomic_exchange(scratch, thread) == 7);
    assert(atomic_exchange(scratch, 7) == thread && errno == (int)thread);
    own = 0;
}

CLOSED(2, thread_locals);
