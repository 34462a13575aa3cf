/* Megabytes of statics, which start afresh in every execution. Two threads share a cell.
 * Expect: assertion
 */
#include "closed.h"

static atomic_int cells[1 << 20];
static int greeting = 5;

static void large_statics(unsigned thread)
{
    atomic_int *cell = &cells[FAULTY ? 0 : (thread << 19) + (unsigned)rand() % 9000];
    assert(atomic_fetch_add(cell, 1) == 0);
    if (thread == 0)
        assert(greeting++ == 5);
}

CLOSED(2, large_statics);
