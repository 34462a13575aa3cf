/* Stack over a pool of nodes, with a tag beside the top's index against ABA. The tag has only the
 * two bits that alignment would leave free, so four pops bring it round again.
 * Expect: linearizability
 */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

#ifdef FIXED
#define TAG_MASK UINT32_MAX
#else
#define TAG_MASK 3
#endif

enum { NONE = 0, NODES = 1024 };

struct head {
    _Alignas(8) uint32_t index;
    uint32_t tag;
};

struct stack {
    _Atomic struct head top;
    atomic_uint used;
    uint32_t spare[LINFUZZ_MAX_THREADS]; /* Each thread's own list of free nodes. */
    struct {
        atomic_uint next;
        _Atomic int64_t value;
    } nodes[NODES];
};

static bool push(void *self, int64_t value)
{
    struct stack *s = self;
    uint32_t *spare = &s->spare[linfuzz_thread()], index = *spare;
    if (index == NONE)
        index = atomic_fetch_add(&s->used, 1) + 1;
    else
        *spare = atomic_load(&s->nodes[index].next);
    atomic_store(&s->nodes[index].value, value);
    struct head top = atomic_load(&s->top);
    do
        atomic_store(&s->nodes[index].next, top.index);
    while (!atomic_compare_exchange_strong(&s->top, &top, ((struct head){index, top.tag})));
    return true;
}

static bool pop(void *self, int64_t *value)
{
    struct stack *s = self;
    struct head top = atomic_load(&s->top), below;
    do {
        if (top.index == NONE)
            return false;
        below = (struct head){atomic_load(&s->nodes[top.index].next), (top.tag + 1) & TAG_MASK};
    } while (!atomic_compare_exchange_strong(&s->top, &top, below));
    *value = atomic_load(&s->nodes[top.index].value);
    uint32_t *spare = &s->spare[linfuzz_thread()];
    atomic_store(&s->nodes[top.index].next, *spare);
    *spare = top.index;
    return true;
}

static void *create(void) { return calloc(1, sizeof(struct stack)); }

LINFUZZ_STACK(.name = "tag-wrap", .create = create, .destroy = free, .push = push, .pop = pop,
              .progress = LINFUZZ_LOCK_FREE);
