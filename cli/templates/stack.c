/* A linfuzz adapter for a stack. It passes as it stands:
 *
 *     linfuzz fuzz adapter.c --time 5
 *
 * Replace the stand-in by an #include of your own header, and name your C files in the command.
 */
#include <linfuzz.h>

#include <pthread.h>
#include <stdlib.h>

enum { CAPACITY = 8 };

/* The stand-in: an array under a mutex. */
struct stack {
    pthread_mutex_t lock;
    int64_t values[CAPACITY];
    size_t count;
};

static void *create(void)
{
    struct stack *stack = calloc(1, sizeof *stack);
    if (!stack)
        abort();
    pthread_mutex_init(&stack->lock, NULL);
    return stack;
}

/* Optional. With it, memory that is still held afterwards is a leak. */
static void destroy(void *self)
{
    struct stack *stack = self;
    pthread_mutex_destroy(&stack->lock);
    free(stack);
}

/* False if it is full. */
static bool push(void *self, int64_t value)
{
    struct stack *stack = self;
    pthread_mutex_lock(&stack->lock);
    bool fits = stack->count < CAPACITY;
    if (fits)
        stack->values[stack->count++] = value;
    pthread_mutex_unlock(&stack->lock);
    return fits;
}

/* False if it is empty. */
static bool pop(void *self, int64_t *value)
{
    struct stack *stack = self;
    pthread_mutex_lock(&stack->lock);
    bool found = stack->count > 0;
    if (found)
        *value = stack->values[--stack->count];
    pthread_mutex_unlock(&stack->lock);
    return found;
}

LINFUZZ_STACK(.name = "my_stack",
              .create = create,
              .destroy = destroy,
              .push = push,
              .pop = pop,
              .capacity = CAPACITY,          /* 0 if it is never full. */
              .progress = LINFUZZ_BLOCKING); /* Or LINFUZZ_LOCK_FREE, to have that claim tested. */
