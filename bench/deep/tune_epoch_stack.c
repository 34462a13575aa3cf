/* Treiber stack with epoch-based reclamation. A node is retired under the epoch that its thread
 * announced, which may be one behind the global one, so it is freed an epoch too soon.
 * Expect: use-after-free|data-race
 */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { IDLE = 0, POPS_PER_ADVANCE = 3 };

struct node {
    struct node *_Atomic next;
    struct node *next_retired;
    int64_t value;
    unsigned retired_in;
};

struct stack {
    struct node *_Atomic top;
    atomic_uint epoch;
    struct member {
        atomic_uint announced;
        unsigned pops;
        struct node *retired;
    } members[LINFUZZ_MAX_THREADS];
};

static void try_advance(struct stack *s)
{
    unsigned epoch = atomic_load(&s->epoch);
    for (unsigned t = 0; t < LINFUZZ_MAX_THREADS; t++) {
        unsigned announced = atomic_load(&s->members[t].announced);
        if (announced != IDLE && announced != epoch)
            return;
    }
    atomic_compare_exchange_strong(&s->epoch, &epoch, epoch + 1);
}

static void reclaim(struct node **list, unsigned epoch)
{
    while (*list) {
        struct node *node = *list;
        if (node->retired_in + 2 <= epoch) {
            *list = node->next_retired;
            free(node);
        } else {
            list = &node->next_retired;
        }
    }
}

static bool push(void *self, int64_t value)
{
    struct stack *s = self;
    struct node *node = malloc(sizeof *node), *top = atomic_load(&s->top);
    node->value = value;
    do
        atomic_store(&node->next, top);
    while (!atomic_compare_exchange_strong(&s->top, &top, node));
    return true;
}

static bool pop(void *self, int64_t *value)
{
    struct stack *s = self;
    struct member *me = &s->members[linfuzz_thread()];
    unsigned epoch = atomic_load(&s->epoch);
    atomic_store(&me->announced, epoch);
    struct node *top = atomic_load(&s->top);
    while (top && !atomic_compare_exchange_strong(&s->top, &top, atomic_load(&top->next)))
        continue;
    bool found = top;
    if (found) {
        *value = top->value;
#ifdef FIXED
        epoch = atomic_load(&s->epoch);
#endif
        top->retired_in = epoch;
        top->next_retired = me->retired;
        me->retired = top;
    }
    atomic_store(&me->announced, IDLE);
    if (++me->pops % POPS_PER_ADVANCE == 0) {
        try_advance(s);
        reclaim(&me->retired, atomic_load(&s->epoch));
    }
    return found;
}

static void *create(void)
{
    struct stack *s = calloc(1, sizeof *s);
    atomic_init(&s->epoch, IDLE + 1);
    return s;
}

static void destroy(void *self)
{
    struct stack *s = self;
    for (unsigned t = 0; t < LINFUZZ_MAX_THREADS; t++)
        reclaim(&s->members[t].retired, atomic_load(&s->epoch) + 2);
    for (struct node *node = atomic_load(&s->top), *next; node; node = next) {
        next = atomic_load(&node->next);
        free(node);
    }
    free(s);
}

LINFUZZ_STACK(.name = "epoch-stack", .create = create, .destroy = destroy, .push = push, .pop = pop,
              .progress = LINFUZZ_LOCK_FREE);
