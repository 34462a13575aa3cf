/* The time and memory that one judgement may use, shared by the threads that work on it. */
#ifndef ORACLES_BUDGET_H
#define ORACLES_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* All zeros is no limit. The atomics publish no data, so their accesses may be relaxed. */
struct budget {
    double deadline; /* On budget_clock. */
    size_t memory_limit;
    atomic_size_t memory_used;
    atomic_bool out_of_memory; /* Some request was refused. */
};

/* Monotonic seconds. */
double budget_clock(void);
bool budget_expired(const struct budget *budget);

/* Memory that is charged to a budget, and kept from one use to the next. All zeros is empty. */
struct buffer {
    void *data;
    size_t size;
};

void *buffer_grow(struct buffer *buffer, struct budget *budget, size_t size);

/* Makes room for `count` items and keeps the contents. NULL if the memory is not to be had. */
static inline void *buffer_reserve(struct buffer *buffer, struct budget *budget, size_t count,
                                   size_t item_size)
{
    size_t size = count * item_size;
    return buffer->data && size <= buffer->size ? buffer->data : buffer_grow(buffer, budget, size);
}

/* The same, with the items set to zero. */
void *buffer_zeroed(struct buffer *buffer, struct budget *budget, size_t count, size_t item_size);

void buffer_release(struct buffer *buffer, struct budget *budget);

#endif
