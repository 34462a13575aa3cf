/* An increment by compare-and-swap that claims a bound on its steps.
 * Expect: progress
 */
#include "closed.h"

static _Atomic int64_t total;

static int64_t increment(void *self, int64_t first, int64_t second)
{
    (void)self, (void)first, (void)second;
    if (!FAULTY)
        return total++;
    int64_t seen = total;
    while (!atomic_compare_exchange_strong(&total, &seen, seen + 1))
        continue;
    return seen;
}

static int64_t model_increment(void *state, int64_t first, int64_t second)
{
    (void)first, (void)second;
    return ++*(int64_t *)state - 1;
}

LINFUZZ_MODEL(.name = "counter", .create = create_nothing, .state_size = sizeof(int64_t),
              .operations = {{"increment", increment, model_increment}},
              .wait_free = {{"increment", FAULTY ? 12 : 1}});
