/* A linfuzz adapter for a first-in, first-out queue. It passes as it stands:
 *
 *     linfuzz fuzz adapter.c --time 5
 *
 * Replace the stand-in by an #include of your own header, and name your C files in the command.
 */
#include <linfuzz.h>

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { CAPACITY = 8 };

/* The stand-in: an array under a mutex. */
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

/* False if it is full. */
static bool enqueue(void *self, int64_t value)
{
    struct queue *queue = self;
    pthread_mutex_lock(&queue->lock);
    bool fits = queue->count < CAPACITY;
    if (fits)
        queue->values[queue->count++] = value;
    pthread_mutex_unlock(&queue->lock);
    return fits;
}

/* False if it is empty. */
static bool dequeue(void *self, int64_t *value)
{
    struct queue *queue = self;
    pthread_mutex_lock(&queue->lock);
    bool found = queue->count > 0;
    if (found) {
        *value = queue->values[0];
        memmove(queue->values, queue->values + 1, --queue->count * sizeof *value);
    }
    pthread_mutex_unlock(&queue->lock);
    return found;
}

LINFUZZ_QUEUE(.name = "my_queue",
              .create = create,
              .destroy = destroy,
              .enqueue = enqueue,
              .dequeue = dequeue,
              .capacity = CAPACITY,          /* 0 if it is never full. */
              .producers = 0,                /* The most threads that may add; 0 is any number. */
              .consumers = 0,                /* The same for those that take. */
              .progress = LINFUZZ_BLOCKING); /* Or LINFUZZ_LOCK_FREE, to have that claim tested. */
