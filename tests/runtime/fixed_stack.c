/* The subject of the test that strategies keep their meaning; any edit changes its digests. Pushes
 * use a weak compare-and-swap, and pops take turns under a spin lock. */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

struct node {
    struct node *next;
    int64_t value;
};

static struct node *_Atomic top;
static atomic_bool popping;

static void *create(void) { return NULL; }

static bool push(void *self, int64_t value)
{
    (void)self;
    struct node *node = malloc(sizeof *node), *seen = top;
    node->value = value;
    do
        node->next = seen;
    while (!atomic_compare_exchange_weak(&top, &seen, node));
    return true;
}

static bool pop(void *self, int64_t *value)
{
    (void)self;
    while (atomic_exchange(&popping, true))
        continue;
    struct node *node = top;
    while (node && !atomic_compare_exchange_weak(&top, &node, node->next))
        continue;
    popping = false;
    if (!node)
        return false;
    *value = node->value;
    free(node);
    return true;
}

LINFUZZ_STACK(.name = "fixed_stack", .create = create, .push = push, .pop = pop);
