/* A thread_leave that forgets to withdraw what thread_enter announced.
 * Expect: invariant
 */
#include "closed.h"

static atomic_uint present;
static _Thread_local unsigned entered_as;

static void enter(void *self, unsigned thread)
{
    (void)self;
    assert(thread == linfuzz_thread() && !entered_as);
    entered_as = thread + 1;
    present |= 1U << thread;
}

static void leave(void *self, unsigned thread)
{
    (void)self;
    if (!FAULTY || thread == 0)
        present &= ~(1U << thread);
}

static const char *check(void *self)
{
    (void)self;
    return present ? "a thread is still present" : NULL;
}

static void hooks(unsigned thread) { assert(entered_as == thread + 1); }

CLOSED(2, hooks, .thread_enter = enter, .thread_leave = leave, .check = check);
