/* A futex lock whose waiter sleeps without marking the lock as contended.
 * Expect: deadlock
 */
#include "closed.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

static int count;
static atomic_int word;

enum { FREE, HELD, CONTENDED };

static void futex(unsigned thread)
{
    (void)thread;
    int expected = FREE;
    if (!atomic_compare_exchange_strong(&word, &expected, HELD))
        while (atomic_exchange(&word, FAULTY ? HELD : CONTENDED) != FREE)
            syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, FAULTY ? HELD : CONTENDED, NULL, NULL, 0);
    count++;
    if (atomic_exchange(&word, FREE) == CONTENDED)
        syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
}

static const char *check(void *self)
{
    (void)self;
    return count == 3 ? NULL : "an update was lost";
}

CLOSED(3, futex, .check = check);
