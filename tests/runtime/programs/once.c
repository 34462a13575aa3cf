/* Set-up guarded by a flag, which a second thread passes while the first is still at work.
 * Expect: assertion
 */
#include "closed.h"

static pthread_once_t guard = PTHREAD_ONCE_INIT;
static atomic_int begun, table;

static void set_up(void) { table++; }

static void once(unsigned thread)
{
    (void)thread;
    if (!FAULTY)
        pthread_once(&guard, set_up);
    else if (!atomic_exchange(&begun, 1))
        set_up();
    assert(table == 1);
}

CLOSED(3, once);
