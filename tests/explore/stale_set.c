/* A set whose `contains` answers from the calling thread's own cache, once that says yes. It shares
 * no memory with the removal that it misses: only their order in real time shows the fault.
 * With -DFIXED there is no cache. */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { KEYS = 4 };

struct set {
    atomic_bool members[KEYS + 1];
    bool cached[LINFUZZ_MAX_THREADS][KEYS + 1];
};

static bool *cached(struct set *set, int64_t key) { return &set->cached[linfuzz_thread()][key]; }

static bool change(struct set *set, int64_t key, bool is_member)
{
#ifndef FIXED
    *cached(set, key) = is_member;
#endif
    return atomic_exchange(&set->members[key], is_member) != is_member;
}

static bool insert(void *self, int64_t key) { return change(self, key, true); }

static bool erase(void *self, int64_t key) { return change(self, key, false); }

static bool contains(void *self, int64_t key)
{
    struct set *set = self;
    return *cached(set, key) || atomic_load(&set->members[key]);
}

static void *create(void) { return calloc(1, sizeof(struct set)); }

LINFUZZ_SET(.name = "stale-set", .create = create, .destroy = free, .insert = insert,
            .remove = erase, .contains = contains, .key_min = 1, .key_max = KEYS);
