/* A linfuzz adapter for a map. It passes as it stands:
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
    int64_t key, value;
    struct node *next;
};

struct map {
    pthread_mutex_t lock;
    struct node *head;
};

/* The link to the key's node, or the one at the end of the list. */
static struct node **find(struct map *map, int64_t key)
{
    struct node **link = &map->head;
    while (*link && (*link)->key != key)
        link = &(*link)->next;
    return link;
}

static void *create(void)
{
    struct map *map = calloc(1, sizeof *map);
    if (!map)
        abort();
    pthread_mutex_init(&map->lock, NULL);
    return map;
}

/* Optional. With it, memory that is still held afterwards is a leak. */
static void destroy(void *self)
{
    struct map *map = self;
    for (struct node *node = map->head, *next; node; node = next) {
        next = node->next;
        free(node);
    }
    pthread_mutex_destroy(&map->lock);
    free(map);
}

/* False, and no change, if the key is there already. */
static bool insert(void *self, int64_t key, int64_t value)
{
    struct map *map = self;
    pthread_mutex_lock(&map->lock);
    struct node **link = find(map, key);
    bool absent = !*link;
    if (absent) {
        if (!(*link = malloc(sizeof **link)))
            abort();
        **link = (struct node){.key = key, .value = value};
    }
    pthread_mutex_unlock(&map->lock);
    return absent;
}

static bool lookup(void *self, int64_t key, int64_t *value)
{
    struct map *map = self;
    pthread_mutex_lock(&map->lock);
    const struct node *node = *find(map, key);
    bool present = node;
    if (present)
        *value = node->value;
    pthread_mutex_unlock(&map->lock);
    return present;
}

/* Optional. False if the key is absent. */
static bool remove_key(void *self, int64_t key)
{
    struct map *map = self;
    pthread_mutex_lock(&map->lock);
    struct node **link = find(map, key), *node = *link;
    bool present = node;
    if (present)
        *link = node->next;
    free(node);
    pthread_mutex_unlock(&map->lock);
    return present;
}

LINFUZZ_MAP(.name = "my_map",
            .create = create,
            .destroy = destroy,
            .insert = insert,
            .lookup = lookup,
            .remove = remove_key,
            .progress = LINFUZZ_BLOCKING); /* Or LINFUZZ_LOCK_FREE, to have that claim tested. */
