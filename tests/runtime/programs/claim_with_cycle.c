/* Two threads that can undo each other for ever: obstruction-free, but not lock-free.
 * Expect: progress
 */
#include "closed.h"

static atomic_uint owner;

static void claim_with_cycle(unsigned thread)
{
    do
        owner = thread;
    while (owner != thread);
}

CLOSED(2, claim_with_cycle, .progress = FAULTY ? LINFUZZ_LOCK_FREE : LINFUZZ_OBSTRUCTION_FREE);
