/* A cell that thread 0 replaces while two others read it. Include a flavour of liburcu first. */
#ifndef RCU_CELL_H
#define RCU_CELL_H

#include "closed.h"

struct cell {
    struct rcu_head head;
    atomic_int value;
};

static struct cell *current;

static inline void release(struct rcu_head *head) { free(head); }

static void *create(void)
{
    current = calloc(1, sizeof *current);
    return NULL;
}

#define RCU_CELL_PROGRAM(name_, barrier)                                                           \
    static void destroy(void *self)                                                                \
    {                                                                                              \
        (void)self;                                                                                \
        barrier();                                                                                 \
        free(current);                                                                             \
    }                                                                                              \
    LINFUZZ_PROGRAM(.name = (name_), .create = create, .destroy = destroy, .threads = 3, .run = run)

#endif
