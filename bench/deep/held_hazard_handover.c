/* A shared configuration behind hazard pointers. A reader moves its protection from the scratch
 * slot to the lasting one against the direction of the scan, so one scan can miss both.
 * Expect: use-after-free|data-race
 */
#include <assert.h>
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

#ifdef FIXED
enum { SCRATCH, LASTING, SLOTS };
#else
enum { LASTING, SCRATCH, SLOTS };
#endif

enum { READERS = 2, READS = 2, COUNTERS = 10 };

struct config {
    atomic_uint limit;
    struct config *next_retired;
};

struct service {
    struct config *_Atomic current;
    struct config *_Atomic hazards[READERS][SLOTS];
    struct config *retired;
    atomic_uint counters[READERS + 1][COUNTERS];
};

static struct config *new_config(unsigned limit)
{
    struct config *config = calloc(1, sizeof *config);
    atomic_init(&config->limit, limit);
    return config;
}

static bool is_protected(struct service *s, const struct config *config)
{
    for (unsigned reader = 0; reader < READERS; reader++)
        for (unsigned slot = 0; slot < SLOTS; slot++)
            if (atomic_load(&s->hazards[reader][slot]) == config)
                return true;
    return false;
}

static void retire(struct service *s, struct config *config)
{
    config->next_retired = s->retired;
    s->retired = config;
    for (struct config **link = &s->retired; (config = *link);) {
        if (is_protected(s, config)) {
            link = &config->next_retired;
        } else {
            *link = config->next_retired;
            free(config);
        }
    }
}

static unsigned read_limit(struct service *s, unsigned reader)
{
    struct config *_Atomic *hazards = s->hazards[reader];
    struct config *config;
    do {
        config = atomic_load(&s->current);
        atomic_store(&hazards[SCRATCH], config);
    } while (config != atomic_load(&s->current));
    atomic_store(&hazards[LASTING], config);
    atomic_store(&hazards[SCRATCH], NULL);
    unsigned limit = atomic_load(&config->limit);
    atomic_store(&hazards[LASTING], NULL);
    return limit;
}

static void serve(struct service *s, unsigned thread)
{
    for (unsigned i = 0; i < COUNTERS; i++)
        atomic_fetch_add(&s->counters[thread][i], 1);
}

static void run(void *self, unsigned thread)
{
    struct service *s = self;
    serve(s, thread);
    if (thread == READERS) {
        retire(s, atomic_exchange(&s->current, new_config(2)));
        return;
    }
    for (unsigned i = 0; i < READS; i++) {
        unsigned limit = read_limit(s, thread);
        assert(limit == 1 || limit == 2);
        serve(s, thread);
    }
}

static void *create(void)
{
    struct service *s = calloc(1, sizeof *s);
    atomic_init(&s->current, new_config(1));
    return s;
}

static void destroy(void *self)
{
    struct service *s = self;
    retire(s, atomic_load(&s->current));
    free(s);
}

LINFUZZ_PROGRAM(.name = "hazard-handover", .create = create, .destroy = destroy,
                .threads = READERS + 1, .run = run);
