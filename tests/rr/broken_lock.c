/* A lock that tests and sets in two steps. With -DRELAXED it is one step that orders nothing, which
 * only ThreadSanitizer can see. */
#include <linfuzz.h>

#include <assert.h>
#include <sched.h>
#include <stdatomic.h>

static atomic_bool locked;
static atomic_uint owner;
static unsigned entries;

static void *create(void) { return &locked; }

static bool try_lock(void)
{
#ifdef RELAXED
    return !atomic_exchange_explicit(&locked, true, memory_order_relaxed);
#else
    if (atomic_load(&locked))
        return false;
    sched_yield(); /* Widens the window for real threads. */
    atomic_store(&locked, true);
    return true;
#endif
}

__attribute__((noinline, optnone)) static void claim(unsigned ticket)
{
    atomic_store_explicit(&owner, ticket, memory_order_relaxed);
#ifdef RELAXED
    entries++;
#endif
}

__attribute__((noinline, optnone)) static void verify(unsigned ticket)
{
    assert(atomic_load_explicit(&owner, memory_order_relaxed) == ticket && entries < 3);
}

static void run(void *self, unsigned thread)
{
    (void)self;
    if (!try_lock())
        return;
    claim(100 + thread);
    sched_yield();
    verify(100 + thread);
    atomic_store(&locked, false);
}

LINFUZZ_PROGRAM(.name = "broken_lock", .threads = 2, .create = create, .run = run);
