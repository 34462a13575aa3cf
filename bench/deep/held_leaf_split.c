/* The leaf level of a B-link tree: a full leaf moves its upper half to a new right sibling. A
 * lookup takes no lock, and after a miss it does not check whether the leaf was split meanwhile.
 * Expect: linearizability
 */
#include <linfuzz.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { VACANT = 0, SLOTS = 20 };

struct leaf {
    _Atomic int64_t highest; /* Greater keys are further right. */
    struct leaf *_Atomic right;
    _Atomic int64_t keys[SLOTS];
};

struct set {
    pthread_mutex_t writer;
    struct leaf first;
};

static struct leaf *leaf_for(struct leaf *leaf, int64_t key)
{
    while (key > atomic_load(&leaf->highest))
        leaf = atomic_load(&leaf->right);
    return leaf;
}

static _Atomic int64_t *slot_with(struct leaf *leaf, int64_t key)
{
    for (unsigned i = 0; i < SLOTS; i++)
        if (atomic_load(&leaf->keys[i]) == key)
            return &leaf->keys[i];
    return NULL;
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static void split(struct leaf *leaf)
{
    int64_t sorted[SLOTS];
    for (unsigned i = 0; i < SLOTS; i++)
        sorted[i] = atomic_load(&leaf->keys[i]);
    qsort(sorted, SLOTS, sizeof *sorted, compare_keys);
    struct leaf *sibling = calloc(1, sizeof *sibling);
    for (unsigned i = SLOTS / 2; i < SLOTS; i++)
        atomic_store(&sibling->keys[i], sorted[i]);
    atomic_store(&sibling->highest, atomic_load(&leaf->highest));
    atomic_store(&sibling->right, atomic_load(&leaf->right));
    atomic_store(&leaf->right, sibling);
    atomic_store(&leaf->highest, sorted[SLOTS / 2 - 1]);
    for (unsigned i = SLOTS / 2; i < SLOTS; i++)
        atomic_store(slot_with(leaf, sorted[i]), VACANT);
}

static bool insert(void *self, int64_t key)
{
    struct set *s = self;
    pthread_mutex_lock(&s->writer);
    struct leaf *leaf = leaf_for(&s->first, key);
    bool absent = !slot_with(leaf, key);
    if (absent && !slot_with(leaf, VACANT))
        split(leaf);
    if (absent)
        atomic_store(slot_with(leaf_for(leaf, key), VACANT), key);
    pthread_mutex_unlock(&s->writer);
    return absent;
}

static bool contains(void *self, int64_t key)
{
    struct leaf *leaf = leaf_for(&((struct set *)self)->first, key);
#ifdef FIXED
    while (!slot_with(leaf, key)) {
        struct leaf *owner = leaf_for(leaf, key);
        if (owner == leaf)
            return false;
        leaf = owner;
    }
    return true;
#else
    return slot_with(leaf, key);
#endif
}

static void *create(void)
{
    struct set *s = calloc(1, sizeof *s);
    pthread_mutex_init(&s->writer, NULL);
    atomic_init(&s->first.highest, INT64_MAX);
    return s;
}

LINFUZZ_SET(.name = "leaf-split", .create = create, .insert = insert, .contains = contains);
