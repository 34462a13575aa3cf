/* A linfuzz adapter for a structure with operations of its own. It passes as it stands:
 *
 *     linfuzz fuzz adapter.c --time 5
 *
 * Replace the stand-in by an #include of your own header, and name your C files in the command.
 */
#include <linfuzz.h>

#include <stdatomic.h>
#include <stdlib.h>

/* The stand-in: a counter. */
struct counter {
    _Atomic int64_t value;
};

static void *create(void) { return calloc(1, sizeof(struct counter)); }

/* Each operation is written twice: for the structure, and for a plain state that one thread has to
 * itself. The two must return the same. */
struct state {
    int64_t value;
};

static int64_t add(void *self, int64_t amount, int64_t unused)
{
    (void)unused;
    return atomic_fetch_add(&((struct counter *)self)->value, amount);
}

static int64_t model_add(void *plain, int64_t amount, int64_t unused)
{
    (void)unused;
    struct state *state = plain;
    int64_t before = state->value;
    state->value += amount;
    return before;
}

static int64_t get(void *self, int64_t unused, int64_t also_unused)
{
    (void)unused, (void)also_unused;
    return atomic_load(&((struct counter *)self)->value);
}

static int64_t model_get(void *plain, int64_t unused, int64_t also_unused)
{
    (void)unused, (void)also_unused;
    return ((struct state *)plain)->value;
}

LINFUZZ_MODEL(.name = "my_counter",
              .create = create,
              .destroy = free,
              .state_size = sizeof(struct state), /* It starts as zeros; see also .state_init. */
              .operations =
                  {
                      {.name = "add", .run = add, .model = model_add, .arguments = 1},
                      {.name = "get", .run = get, .model = model_get},
                  },
              .progress = LINFUZZ_LOCK_FREE);
