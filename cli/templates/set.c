/* A linfuzz adapter for a set. It passes as it stands:
 *
 *     linfuzz fuzz adapter.c --time 5
 *
 * Replace the stand-in by an #include of your own header, and name your C files in the command.
 */
#include <linfuzz.h>

#include <pthread.h>
#include <stdlib.h>

/* The stand-in: a list under a mutex. */
struct node {
    int64_t key;
    struct node *next;
};

struct set {
    pthread_mutex_t lock;
    struct node *head;
};

/* The link to the key's node, or the one at the end of the list. */
static struct node **find(struct set *set, int64_t key)
{
    struct node **link = &set->head;
    while (*link && (*link)->key != key)
        link = &(*link)->next;
    return link;
}

static void *create(void)
{
    struct set *set = calloc(1, sizeof *set);
    if (!set)
        abort();
    pthread_mutex_init(&set->lock, NULL);
    return set;
}

/* Optional. With it, memory that is still held afterwards is a leak. */
static void destroy(void *self)
{
    struct set *set = self;
    for (struct node *node = set->head, *next; node; node = next) {
        next = node->next;
        free(node);
    }
    pthread_mutex_destroy(&set->lock);
    free(set);
}

/* False if the key is there already. */
static bool insert(void *self, int64_t key)
{
    struct set *set = self;
    pthread_mutex_lock(&set->lock);
    struct node **link = find(set, key);
    bool absent = !*link;
    if (absent) {
        if (!(*link = malloc(sizeof **link)))
            abort();
        **link = (struct node){.key = key};
    }
    pthread_mutex_unlock(&set->lock);
    return absent;
}

static bool contains(void *self, int64_t key)
{
    struct set *set = self;
    pthread_mutex_lock(&set->lock);
    bool present = *find(set, key);
    pthread_mutex_unlock(&set->lock);
    return present;
}

/* Optional. False if the key is absent. */
static bool remove_key(void *self, int64_t key)
{
    struct set *set = self;
    pthread_mutex_lock(&set->lock);
    struct node **link = find(set, key), *node = *link;
    bool present = node;
    if (present)
        *link = node->next;
    free(node);
    pthread_mutex_unlock(&set->lock);
    return present;
}

LINFUZZ_SET(.name = "my_set",
            .create = create,
            .destroy = destroy,
            .insert = insert,
            .contains = contains,
            .remove = remove_key,
            .progress = LINFUZZ_BLOCKING); /* Or LINFUZZ_LOCK_FREE, to have that claim tested. */
