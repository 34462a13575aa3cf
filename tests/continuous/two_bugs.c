/* A counter with a bug for each of -DLOSES_UPDATES and -DFREES_TWICE. */
#include <linfuzz.h>

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS = 2 };

struct shared {
    atomic_int count;
    void *_Atomic token;
};

static void *create(void)
{
    struct shared *shared = calloc(1, sizeof *shared);
    shared->token = malloc(1);
    return shared;
}

static void run(void *self, unsigned thread)
{
    (void)thread;
    struct shared *shared = self;
#ifdef LOSES_UPDATES
    atomic_store(&shared->count, atomic_load(&shared->count) + 1);
#else
    atomic_fetch_add(&shared->count, 1);
#endif
#ifdef FREES_TWICE
    void *token = atomic_load(&shared->token);
    atomic_store(&shared->token, NULL);
#else
    void *token = atomic_exchange(&shared->token, NULL);
#endif
    free(token);
}

static void destroy(void *self)
{
    assert(((struct shared *)self)->count == THREADS);
    free(self);
}

LINFUZZ_PROGRAM(.name = "two_bugs", .threads = THREADS, .create = create, .destroy = destroy,
                .run = run);
