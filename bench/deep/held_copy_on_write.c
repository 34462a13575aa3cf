/* Copy-on-write set of small keys. Remove drops its hazard pointer once it has its copy, so its
 * compare-and-swap can succeed on a later version that malloc put at the same address.
 * Expect: linearizability
 */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { RETIRE_BATCH = 3 };

struct version {
    uint64_t members;
    struct version *next_retired;
};

struct set {
    struct version *_Atomic current;
    struct version *_Atomic hazards[LINFUZZ_MAX_THREADS];
    struct retired {
        struct version *first;
        unsigned count;
    } retired[LINFUZZ_MAX_THREADS];
};

static struct version *protect(struct set *s)
{
    struct version *version;
    do {
        version = atomic_load(&s->current);
        atomic_store(&s->hazards[linfuzz_thread()], version);
    } while (version != atomic_load(&s->current));
    return version;
}

static void unprotect(struct set *s) { atomic_store(&s->hazards[linfuzz_thread()], NULL); }

static void reclaim(struct set *s, struct version **link)
{
    for (struct version *version; (version = *link);) {
        bool held = false;
        for (unsigned t = 0; t < LINFUZZ_MAX_THREADS && !held; t++)
            held = atomic_load(&s->hazards[t]) == version;
        if (held) {
            link = &version->next_retired;
        } else {
            *link = version->next_retired;
            free(version);
        }
    }
}

static bool replace(struct set *s, struct version *old, uint64_t members)
{
    struct version *copy = calloc(1, sizeof *copy), *expected = old;
    copy->members = members;
    bool replaced = atomic_compare_exchange_strong(&s->current, &expected, copy);
    unprotect(s);
    if (!replaced) {
        free(copy);
        return false;
    }
    struct retired *retired = &s->retired[linfuzz_thread()];
    old->next_retired = retired->first;
    retired->first = old;
    if (++retired->count % RETIRE_BATCH == 0)
        reclaim(s, &retired->first);
    return true;
}

static bool change(struct set *s, int64_t key, bool adds)
{
    uint64_t bit = UINT64_C(1) << key;
    for (;;) {
        struct version *old = protect(s);
        uint64_t members = old->members;
        if (adds == !!(members & bit)) {
            unprotect(s);
            return false;
        }
#ifndef FIXED
        if (!adds)
            unprotect(s);
#endif
        if (replace(s, old, members ^ bit))
            return true;
    }
}

static bool insert(void *self, int64_t key) { return change(self, key, true); }

static bool erase(void *self, int64_t key) { return change(self, key, false); }

static bool contains(void *self, int64_t key)
{
    bool found = protect(self)->members >> key & 1;
    unprotect(self);
    return found;
}

static void *create(void)
{
    struct set *s = calloc(1, sizeof *s);
    atomic_init(&s->current, calloc(1, sizeof(struct version)));
    return s;
}

static void destroy(void *self)
{
    struct set *s = self;
    for (unsigned t = 0; t < LINFUZZ_MAX_THREADS; t++)
        reclaim(s, &s->retired[t].first);
    free(atomic_load(&s->current));
    free(s);
}

LINFUZZ_SET(.name = "copy-on-write", .create = create, .destroy = destroy, .insert = insert,
            .remove = erase, .contains = contains, .key_min = 1, .key_max = 63,
            .progress = LINFUZZ_LOCK_FREE);
