/* A linfuzz adapter for a work-stealing deque. It passes as it stands:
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
struct deque {
    pthread_mutex_t lock;
    int64_t values[CAPACITY];
    size_t count;
};

static void *create(void)
{
    struct deque *deque = calloc(1, sizeof *deque);
    if (!deque)
        abort();
    pthread_mutex_init(&deque->lock, NULL);
    return deque;
}

/* Optional. With it, memory that is still held afterwards is a leak. */
static void destroy(void *self)
{
    struct deque *deque = self;
    pthread_mutex_destroy(&deque->lock);
    free(deque);
}

/* Only the owner's thread calls push and pop. False if it is full. */
static bool push(void *self, int64_t value)
{
    struct deque *deque = self;
    pthread_mutex_lock(&deque->lock);
    bool fits = deque->count < CAPACITY;
    if (fits)
        deque->values[deque->count++] = value;
    pthread_mutex_unlock(&deque->lock);
    return fits;
}

/* Takes the newest value. False if it is empty. */
static bool pop(void *self, int64_t *value)
{
    struct deque *deque = self;
    pthread_mutex_lock(&deque->lock);
    bool found = deque->count > 0;
    if (found)
        *value = deque->values[--deque->count];
    pthread_mutex_unlock(&deque->lock);
    return found;
}

/* The other threads take the oldest value. False if it is empty. */
static bool steal(void *self, int64_t *value)
{
    struct deque *deque = self;
    pthread_mutex_lock(&deque->lock);
    bool found = deque->count > 0;
    if (found) {
        *value = deque->values[0];
        memmove(deque->values, deque->values + 1, --deque->count * sizeof *value);
    }
    pthread_mutex_unlock(&deque->lock);
    return found;
}

LINFUZZ_DEQUE(.name = "my_deque",
              .create = create,
              .destroy = destroy,
              .push = push,
              .pop = pop,
              .steal = steal,
              .capacity = CAPACITY,          /* 0 if it is never full. */
              .may_fail_spuriously = false,  /* True if a steal that loses a race says "empty". */
              .progress = LINFUZZ_BLOCKING); /* Or LINFUZZ_LOCK_FREE, to have that claim tested. */
