/* An array behind a mutex, as whichever kind of adapter -DSET, -DMAP, -DQUEUE, -DSTACK, -DPQUEUE,
 * -DDEQUE or -DMODEL names. It asserts the roles and limits that it declares. With -DFORGETFUL it
 * drops every seventh entry. */
#include <assert.h>
#include <linfuzz.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#ifndef CAPACITY
#define CAPACITY 0
#endif

enum { ROOM = 1000, KEY_MIN = -50, KEY_MAX = 5000 };

struct list {
    pthread_mutex_t lock;
    size_t size, added;
    struct entry {
        int64_t key, value;
    } entries[ROOM];
};

static void *create(void)
{
    struct list *list = calloc(1, sizeof *list);
    pthread_mutex_init(&list->lock, NULL);
    return list;
}

static inline struct list *lock(void *self)
{
    assert(linfuzz_thread() < LINFUZZ_MAX_THREADS);
    pthread_mutex_lock(&((struct list *)self)->lock);
    return self;
}

static inline bool unlock(struct list *list, bool result)
{
    pthread_mutex_unlock(&list->lock);
    return result;
}

static inline bool put(struct list *list, size_t at, struct entry entry)
{
    assert(entry.key >= KEY_MIN && entry.key <= KEY_MAX && ++list->added < ROOM);
    if (CAPACITY && list->size == CAPACITY)
        return false;
#ifdef FORGETFUL
    if (list->added % 7 == 0)
        return true;
#endif
    memmove(&list->entries[at + 1], &list->entries[at], (list->size++ - at) * sizeof entry);
    list->entries[at] = entry;
    return true;
}

static inline bool read_key(const struct list *list, size_t at, int64_t *key)
{
    if (at < list->size)
        *key = list->entries[at].key;
    return at < list->size;
}

static inline bool cut(struct list *list, size_t at, int64_t *key)
{
    if (!read_key(list, at, key))
        return false;
    memmove(&list->entries[at], &list->entries[at + 1], (--list->size - at) * sizeof(struct entry));
    return true;
}

static inline size_t rank(const struct list *list, int64_t key)
{
    size_t at = 0;
    while (at < list->size && list->entries[at].key < key)
        at++;
    return at;
}

static inline bool holds(const struct list *list, int64_t key)
{
    int64_t found;
    return read_key(list, rank(list, key), &found) && found == key;
}

#define LOCKED(name, result, ...)                                                                  \
    static inline bool name(void *self, __VA_ARGS__)                                               \
    {                                                                                              \
        struct list *list = lock(self);                                                            \
        return unlock(list, result);                                                               \
    }

LOCKED(append, put(list, list->size, (struct entry){key, 0}), int64_t key)
LOCKED(insert_in_order, put(list, rank(list, key), (struct entry){key, 0}), int64_t key)
LOCKED(take_first, cut(list, 0, key), int64_t *key)
LOCKED(take_last, cut(list, list->size - 1, key), int64_t *key)
LOCKED(first, read_key(list, 0, key), int64_t *key)
LOCKED(last, read_key(list, list->size - 1, key), int64_t *key)
LOCKED(next, read_key(list, rank(list, key + 1), above), int64_t key, int64_t *above)
LOCKED(contains, holds(list, key), int64_t key)
LOCKED(remove_key, holds(list, key) && cut(list, rank(list, key), &key), int64_t key)
LOCKED(insert, !holds(list, key) && put(list, rank(list, key), (struct entry){key, value}),
       int64_t key, int64_t value)
LOCKED(lookup, holds(list, key) && (*value = list->entries[rank(list, key)].value, true),
       int64_t key, int64_t *value)

static inline bool insert_key(void *self, int64_t key) { return insert(self, key, 0); }

static inline void visit_all(void *self, linfuzz_visit_fn *visit, void *context)
{
    struct list *list = lock(self);
    for (size_t i = 0; i < list->size; i++)
        visit(context, list->entries[i].key, list->entries[i].value);
    unlock(list, true);
}

static inline bool append_by_first_thread(void *self, int64_t key)
{
    assert(linfuzz_thread() == 0);
    return append(self, key);
}

static inline bool take_last_by_first_thread(void *self, int64_t *key)
{
    assert(linfuzz_thread() == 0);
    return take_last(self, key);
}

static inline bool take_first_by_others(void *self, int64_t *key)
{
    assert(linfuzz_thread() != 0);
    return take_first(self, key);
}

static inline int64_t run_count(void *self, int64_t key, int64_t unused)
{
    struct list *list = lock(self);
    put(list, 0, (struct entry){key, unused});
    int64_t size = (int64_t)list->size;
    unlock(list, true);
    return size;
}

static inline int64_t model_count(void *state, int64_t key, int64_t unused)
{
    (void)key, (void)unused;
    return ++*(int64_t *)state;
}

#define COMMON                                                                                     \
    .name = "kinds", .create = create, .destroy = free, .key_min = KEY_MIN, .key_max = KEY_MAX

#if defined SET
LINFUZZ_SET(COMMON, .insert = insert_key, .contains = contains, .remove = remove_key);
#elif defined MAP
LINFUZZ_MAP(COMMON, .insert = insert, .lookup = lookup, .remove = remove_key, .first = first,
            .last = last, .next = next, .traverse = visit_all, .snapshot = visit_all);
#elif defined QUEUE
LINFUZZ_QUEUE(COMMON, .enqueue = append_by_first_thread, .dequeue = take_first_by_others,
              .producers = 1, .consumers = 2, .capacity = CAPACITY);
#elif defined PQUEUE
LINFUZZ_PQUEUE(COMMON, .insert = insert_in_order, .delete_min = take_first, .find_min = first);
#elif defined DEQUE
LINFUZZ_DEQUE(COMMON, .push = append_by_first_thread, .pop = take_last_by_first_thread,
              .steal = take_first_by_others);
#elif defined MODEL
LINFUZZ_MODEL(COMMON, .state_size = sizeof(int64_t),
              .operations = {{"count", run_count, model_count, 1}});
#else
LINFUZZ_STACK(COMMON, .push = append, .pop = take_last);
#endif
