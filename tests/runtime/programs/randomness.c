/* A random slot, taken on the hope that no other thread draws the same.
 * Expect: assertion
 */
#include "closed.h"

enum { SLOTS = 16 };

static atomic_bool taken[SLOTS];

static void randomness(unsigned thread)
{
    (void)thread;
    bool clash;
    do
        clash = atomic_exchange(&taken[rand() % SLOTS], true);
    while (clash && !FAULTY);
    assert(!clash);
}

CLOSED(2, randomness);
