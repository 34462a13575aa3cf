/* A lock in inline assembly that tests and sets in two instructions.
 * Expect: data-race|invariant
 */
#include "closed.h"

static int count;
static int held;

static int try_lock(void)
{
    int old = 1;
    if (FAULTY) {
        __asm__ volatile("movl %1, %0" : "=r"(old) : "m"(held) : "memory");
        if (!old)
            __asm__ volatile("movl $1, %0" : "=m"(held) : : "memory");
    } else {
        __asm__ volatile("xchgl %0, (%1)" : "+r"(old) : "r"(&held) : "memory");
    }
    return !old;
}

static void assembly(unsigned thread)
{
    (void)thread;
    while (!try_lock())
        __asm__ volatile("rep; nop" ::: "memory");
    count++;
    __asm__ volatile("movl %1, %0" : "=m"(held) : "r"(0) : "memory");
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, assembly, .check = check);
