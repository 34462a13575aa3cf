/* A binary min-heap in an array, behind a mutex. */
#include "bench/structures/contender.h"
#include "cli/error.h"

#include <pthread.h>
#include <stdlib.h>

struct heap {
    pthread_mutex_t mutex;
    size_t size, capacity;
    int64_t keys[]; /* From index 1. */
};

static void *create(size_t capacity)
{
    struct heap *heap = allocated(malloc(sizeof *heap + (capacity + 1) * sizeof *heap->keys));
    *heap = (struct heap){.mutex = PTHREAD_MUTEX_INITIALIZER, .capacity = capacity};
    return heap;
}

static void sift_up(struct heap *heap, size_t hole, int64_t key)
{
    for (; hole > 1 && key < heap->keys[hole / 2]; hole /= 2)
        heap->keys[hole] = heap->keys[hole / 2];
    heap->keys[hole] = key;
}

static void sift_down_from_root(struct heap *heap, int64_t key)
{
    size_t hole = 1;
    for (size_t child; (child = 2 * hole) <= heap->size; hole = child) {
        child += child < heap->size && heap->keys[child + 1] < heap->keys[child];
        if (key <= heap->keys[child])
            break;
        heap->keys[hole] = heap->keys[child];
    }
    heap->keys[hole] = key;
}

static bool insert(void *self, int64_t key)
{
    struct heap *heap = self;
    pthread_mutex_lock(&heap->mutex);
    bool fits = heap->size < heap->capacity;
    if (fits)
        sift_up(heap, ++heap->size, key);
    pthread_mutex_unlock(&heap->mutex);
    return fits;
}

static bool take_least(void *self, int64_t unused)
{
    (void)unused;
    struct heap *heap = self;
    pthread_mutex_lock(&heap->mutex);
    bool holds_any = heap->size > 0;
    if (holds_any)
        sift_down_from_root(heap, heap->keys[heap->size--]);
    pthread_mutex_unlock(&heap->mutex);
    return holds_any;
}

const struct contender heap_mutex = {
    .name = "mutex", .create = create, .destroy = free, .insert = insert, .remove = take_least};
