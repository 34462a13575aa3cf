/* Left-right: two copies of a record, so that readers never wait. The writer drains only the
 * indicator that it leaves, and misses a slow reader that has since arrived at the other one.
 * Expect: assertion
 */
#include <assert.h>
#include <linfuzz.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { FIELDS = 2, READERS = 1, READS = 6, LOGGED = 12, UPDATES = 2 };

struct record {
    atomic_uint side, version, readers[2];
    atomic_uint copies[2][FIELDS];
    atomic_uint log[1 + READERS][LOGGED];
};

static void drain(struct record *r, unsigned version)
{
    while (atomic_load(&r->readers[version]))
        sched_yield();
}

static void fill(atomic_uint *copy, unsigned value)
{
    for (unsigned i = 0; i < FIELDS; i++)
        atomic_store(&copy[i], value);
}

static void update(struct record *r, unsigned value)
{
    unsigned side = atomic_load(&r->side), version = atomic_load(&r->version);
    fill(r->copies[!side], value);
    atomic_store(&r->side, !side);
#ifdef FIXED
    drain(r, !version);
#endif
    atomic_store(&r->version, !version);
    drain(r, version);
    fill(r->copies[side], value);
}

static unsigned inspect(struct record *r)
{
    unsigned version = atomic_load(&r->version);
    atomic_fetch_add(&r->readers[version], 1);
    atomic_uint *copy = r->copies[atomic_load(&r->side)];
    unsigned value = atomic_load(&copy[0]);
    for (unsigned i = 1; i < FIELDS; i++)
        assert(atomic_load(&copy[i]) == value);
    atomic_fetch_sub(&r->readers[version], 1);
    return value;
}

static void note(struct record *r, unsigned thread, unsigned value)
{
    for (unsigned i = 0; i < LOGGED; i++)
        atomic_store(&r->log[thread][i], value);
}

static void run(void *self, unsigned thread)
{
    if (thread == 0) {
        for (unsigned value = 1; value <= UPDATES; value++) {
            note(self, thread, value);
            update(self, value);
        }
    } else {
        for (unsigned i = 0; i < READS; i++)
            note(self, thread, inspect(self));
    }
}

static void *create(void) { return calloc(1, sizeof(struct record)); }

LINFUZZ_PROGRAM(.name = "left-right", .create = create, .destroy = free, .threads = 1 + READERS,
                .run = run);
