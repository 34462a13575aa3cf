#include <linfuzz.h>

#include "stack.h"

static void *create(void) { return stack_new(); }
static bool push(void *stack, int64_t value) { return stack_push(stack, value); }
static bool pop(void *stack, int64_t *value) { return stack_pop(stack, value); }

LINFUZZ_STACK(.name = "stack", .create = create, .push = push, .pop = pop);
