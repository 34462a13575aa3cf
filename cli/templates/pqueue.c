/* A linfuzz adapter for a priority queue. It passes as it stands:
 *
 *     linfuzz fuzz adapter.c --time 5
 *
 * Replace the stand-in by an #include of your own header, and name your C files in the command.
 */
#include <linfuzz.h>

#include <pthread.h>
#include <stdlib.h>

enum { CAPACITY = 8 };

/* The stand-in: an array in falling order, under a mutex. */
struct queue {
    pthread_mutex_t lock;
    int64_t values[CAPACITY];
    size_t count;
};

static void *create(void)
{
    struct queue *queue = calloc(1, sizeof *queue);
    if (!queue)
        abort();
    pthread_mutex_init(&queue->lock, NULL);
    return queue;
}

/* Optional. With it, memory that is still held afterwards is a leak. */
static void destroy(void *self)
{
    struct queue *queue = self;
    pthread_mutex_destroy(&queue->lock);
    free(queue);
}

/* False if it is full. A value may be there already. */
static bool insert(void *self, int64_t value)
{
    struct queue *queue = self;
    pthread_mutex_lock(&queue->lock);
    bool fits = queue->count < CAPACITY;
    if (fits) {
        size_t i = queue->count++;
        for (; i > 0 && queue->values[i - 1] < value; i--)
            queue->values[i] = queue->values[i - 1];
        queue->values[i] = value;
    }
    pthread_mutex_unlock(&queue->lock);
    return fits;
}

/* False if it is empty. */
static bool delete_min(void *self, int64_t *value)
{
    struct queue *queue = self;
    pthread_mutex_lock(&queue->lock);
    bool found = queue->count > 0;
    if (found)
        *value = queue->values[--queue->count];
    pthread_mutex_unlock(&queue->lock);
    return found;
}

/* Optional. */
static bool find_min(void *self, int64_t *value)
{
    struct queue *queue = self;
    pthread_mutex_lock(&queue->lock);
    bool found = queue->count > 0;
    if (found)
        *value = queue->values[queue->count - 1];
    pthread_mutex_unlock(&queue->lock);
    return found;
}

LINFUZZ_PQUEUE(.name = "my_pqueue",
               .create = create,
               .destroy = destroy,
               .insert = insert,
               .delete_min = delete_min,
               .find_min = find_min,
               .capacity = CAPACITY,          /* 0 if it is never full. */
               .progress = LINFUZZ_BLOCKING); /* Or LINFUZZ_LOCK_FREE, to have that claim tested. */
