/* A Treiber stack on which three threads each push, pop, push and pop. Nodes come from a fixed
 * array and are never reused. bench/relacy/treiber.cpp is the same program. */
#include <assert.h>
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS = 3, ROUNDS = 2, NODES = THREADS * ROUNDS };

struct node {
    struct node *next;
    int value;
};

struct stack {
    struct node *_Atomic top;
    struct node nodes[NODES];
    int popped[THREADS];
};

static void push(struct stack *stack, struct node *node)
{
    struct node *top = atomic_load_explicit(&stack->top, memory_order_relaxed);
    do
        node->next = top;
    while (!atomic_compare_exchange_weak_explicit(&stack->top, &top, node, memory_order_release,
                                                  memory_order_relaxed));
}

static struct node *pop(struct stack *stack)
{
    struct node *top = atomic_load_explicit(&stack->top, memory_order_acquire);
    while (top && !atomic_compare_exchange_weak_explicit(
                      &stack->top, &top, top->next, memory_order_acquire, memory_order_acquire))
        continue;
    return top;
}

static void run(void *self, unsigned thread)
{
    struct stack *stack = self;
    for (unsigned round = 0; round < ROUNDS; round++) {
        unsigned index = thread * ROUNDS + round;
        stack->nodes[index].value = 1 << index;
        push(stack, &stack->nodes[index]);
        struct node *node = pop(stack);
        assert(node);
        stack->popped[thread] += node->value;
    }
}

static const char *check(void *self)
{
    struct stack *stack = self;
    int pushed = 0, popped = 0;
    for (unsigned i = 0; i < NODES; i++)
        pushed += stack->nodes[i].value;
    for (unsigned thread = 0; thread < THREADS; thread++)
        popped += stack->popped[thread];
    return pushed == popped ? NULL : "the values popped are not those pushed";
}

static void *create(void) { return calloc(1, sizeof(struct stack)); }

LINFUZZ_PROGRAM(.name = "treiber", .create = create, .destroy = free, .check = check,
                .threads = THREADS, .run = run);
