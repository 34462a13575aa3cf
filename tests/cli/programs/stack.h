/* A stack that frees nothing while it runs. Its pop is faulty unless FIXED is defined. */
#ifndef STACK_H
#define STACK_H

#include <stdbool.h>
#include <stdint.h>

struct stack *stack_new(void);
bool stack_push(struct stack *stack, int64_t value);
bool stack_pop(struct stack *stack, int64_t *value);

#endif
