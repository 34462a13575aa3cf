/* A ticket lock whose unlock skips a ticket. Long bounded spins before it are harmless.
 * Expect: deadlock
 */
#include "closed.h"

static atomic_uint next, serving;

static void spin_deadlock(unsigned thread)
{
    (void)thread;
    for (int spins = 0; spins < 300 && serving == 0; spins++)
        continue;
    for (unsigned ticket = next++; serving != ticket;)
        __builtin_ia32_pause();
    serving += FAULTY ? 2 : 1;
}

CLOSED(2, spin_deadlock);
