/* A counter behind a spin lock that claims to be obstruction-free.
 * Expect: progress
 */
#include "closed.h"

static int count;
static atomic_flag held;

static void claim_behind_spin(unsigned thread)
{
    (void)thread;
    while (atomic_flag_test_and_set(&held))
        sched_yield();
    count++;
    atomic_flag_clear(&held);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, claim_behind_spin, .check = check,
       .progress = FAULTY ? LINFUZZ_OBSTRUCTION_FREE : LINFUZZ_BLOCKING);
