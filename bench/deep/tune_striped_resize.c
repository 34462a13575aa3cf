/* Hash set with striped locks, which doubles its table once it holds more than twelve keys. Insert
 * picks its bucket before it has the lock, so a resize in between leaves the key in the wrong one.
 * Expect: invariant
 */
#include <linfuzz.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { STRIPES = 2, FIRST_SIZE = 4, LARGEST_SIZE = 64, LOAD = 3 };

struct node {
    struct node *next;
    int64_t key;
};

struct set {
    pthread_mutex_t locks[STRIPES];
    atomic_uint size, count;
    struct node *buckets[LARGEST_SIZE];
};

static struct node **bucket_of(struct set *s, int64_t key)
{
    return &s->buckets[key % atomic_load(&s->size)];
}

static struct node **find(struct node **link, int64_t key)
{
    while (*link && (*link)->key != key)
        link = &(*link)->next;
    return link;
}

static void split_bucket(struct set *s, unsigned index)
{
    struct node *node = s->buckets[index];
    s->buckets[index] = NULL;
    for (struct node *next; node; node = next) {
        struct node **bucket = bucket_of(s, node->key);
        next = node->next;
        node->next = *bucket;
        *bucket = node;
    }
}

static void grow(struct set *s, unsigned size)
{
    for (unsigned i = 0; i < STRIPES; i++)
        pthread_mutex_lock(&s->locks[i]);
    if (atomic_load(&s->size) == size) {
        atomic_store(&s->size, 2 * size);
        for (unsigned i = 0; i < size; i++)
            split_bucket(s, i);
    }
    for (unsigned i = 0; i < STRIPES; i++)
        pthread_mutex_unlock(&s->locks[i]);
}

static bool insert(void *self, int64_t key)
{
    struct set *s = self;
#ifdef FIXED
    pthread_mutex_lock(&s->locks[key % STRIPES]);
    struct node **bucket = bucket_of(s, key);
#else
    struct node **bucket = bucket_of(s, key);
    pthread_mutex_lock(&s->locks[key % STRIPES]);
#endif
    struct node **link = find(bucket, key);
    bool absent = !*link;
    if (absent) {
        *link = calloc(1, sizeof **link);
        (*link)->key = key;
    }
    pthread_mutex_unlock(&s->locks[key % STRIPES]);
    unsigned size = atomic_load(&s->size);
    if (absent && atomic_fetch_add(&s->count, 1) >= LOAD * size && size < LARGEST_SIZE)
        grow(s, size);
    return absent;
}

static bool contains(void *self, int64_t key)
{
    struct set *s = self;
    pthread_mutex_lock(&s->locks[key % STRIPES]);
    bool found = *find(bucket_of(s, key), key);
    pthread_mutex_unlock(&s->locks[key % STRIPES]);
    return found;
}

static const char *check(void *self)
{
    struct set *s = self;
    for (unsigned i = 0; i < LARGEST_SIZE; i++)
        for (struct node *node = s->buckets[i]; node; node = node->next)
            if (bucket_of(s, node->key) != &s->buckets[i])
                return "a key is in the wrong bucket";
    return NULL;
}

static void *create(void)
{
    struct set *s = calloc(1, sizeof *s);
    for (unsigned i = 0; i < STRIPES; i++)
        pthread_mutex_init(&s->locks[i], NULL);
    atomic_init(&s->size, FIRST_SIZE);
    return s;
}

LINFUZZ_SET(.name = "striped-resize", .create = create, .insert = insert, .contains = contains,
            .check = check);
