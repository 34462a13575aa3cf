/* A counter, judged by a model of its own, whose add is a load and then a store.
 * Expect: linearizability
 */
#include "closed.h"

static _Atomic int64_t total;

static int64_t add(void *self, int64_t amount, int64_t unused)
{
    (void)self, (void)unused;
    if (!FAULTY)
        return atomic_fetch_add(&total, amount);
    int64_t old = total;
    total = old + amount;
    return old;
}

static int64_t model_add(void *state, int64_t amount, int64_t unused)
{
    (void)unused;
    int64_t *sum = state;
    *sum += amount;
    return *sum - amount;
}

LINFUZZ_MODEL(.name = "counter", .create = create_nothing, .state_size = sizeof(int64_t),
              .operations = {{"add", add, model_add, .arguments = 1}});
