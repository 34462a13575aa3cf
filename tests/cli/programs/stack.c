#include "stack.h"

#include <stdatomic.h>
#include <stdlib.h>

struct node {
    int64_t value;
    struct node *next;
};

struct stack {
    _Atomic(struct node *) top;
};

struct stack *stack_new(void) { return calloc(1, sizeof(struct stack)); }

bool stack_push(struct stack *stack, int64_t value)
{
    struct node *node = malloc(sizeof *node);
    *node = (struct node){value, atomic_load(&stack->top)};
    while (!atomic_compare_exchange_strong(&stack->top, &node->next, node))
        continue;
    return true;
}

bool stack_pop(struct stack *stack, int64_t *value)
{
    struct node *top = atomic_load(&stack->top);
#ifdef FIXED
    while (top && !atomic_compare_exchange_strong(&stack->top, &top, top->next))
        continue;
#else
    if (top)
        atomic_store(&stack->top, top->next);
#endif
    if (top)
        *value = top->value;
    return top;
}
