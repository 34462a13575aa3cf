#include "oracles/budget.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SMALLEST_BUFFER = 256 };

double budget_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool budget_expired(const struct budget *budget)
{
    return budget->deadline > 0 && budget_clock() > budget->deadline;
}

void *buffer_grow(struct buffer *buffer, struct budget *budget, size_t size)
{
    size_t ample = buffer->size + buffer->size / 2 + SMALLEST_BUFFER;
    if (size < ample)
        size = ample;
    size_t extra = size - buffer->size;
    size_t used = atomic_fetch_add(&budget->memory_used, extra) + extra;
    bool allowed = !budget->memory_limit || used <= budget->memory_limit;
    void *data = allowed ? realloc(buffer->data, size) : NULL;
    if (!data) {
        atomic_fetch_sub(&budget->memory_used, extra);
        atomic_store(&budget->out_of_memory, true);
        return NULL;
    }
    *buffer = (struct buffer){data, size};
    return data;
}

void *buffer_zeroed(struct buffer *buffer, struct budget *budget, size_t count, size_t item_size)
{
    void *data = buffer_reserve(buffer, budget, count, item_size);
    return data ? memset(data, 0, count * item_size) : NULL;
}

void buffer_release(struct buffer *buffer, struct budget *budget)
{
    atomic_fetch_sub(&budget->memory_used, buffer->size);
    free(buffer->data);
    *buffer = (struct buffer){0};
}
