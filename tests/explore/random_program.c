/* A target whose one operation is a few random instructions, drawn from its arguments. It returns a
 * digest of all that it saw, and the check "fails" with a digest of the final memory, so that two
 * executions have the same outcome only if they really are alike.
 * With -DCLOSED it is a closed program, drawn from the input's seed. No order of calls and returns
 * then ties its threads together, so the reduction has the most room to go wrong. */
#include "random_program.h"

#include <assert.h>
#include <linfuzz.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <urcu/urcu-memb.h>

enum { CELLS = 3, VALUES = 3, SHORT_SPIN = 6, LONG_SPIN = 400, THREADS = 3 };

struct node {
    struct rcu_head head;
    atomic_uint value;
};

static atomic_uint cells[CELLS], spin_lock;
static unsigned guarded[2];
static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static pthread_rwlock_t shared_lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static sem_t permits;
static struct node *_Atomic published;
static bool has_acted;
static uint64_t results[THREADS];

struct machine {
    uint64_t random, seen;
};

static unsigned draw(struct machine *m, unsigned bound)
{
    m->random = m->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(m->random >> 33) % bound;
}

static void see(struct machine *m, uint64_t value) { m->seen = m->seen * 1000003 + value + 1; }

static void use_atomics(struct machine *m)
{
    atomic_uint *cell = &cells[draw(m, CELLS)], *other = &cells[draw(m, CELLS)];
    unsigned value = 1 + draw(m, VALUES - 1), expected = draw(m, 2);
    switch (draw(m, 8)) {
    case 0:
    case 1:
        return see(m, *cell);
    case 2:
        return atomic_store(cell, value);
    case 3:
        return see(m, atomic_fetch_add(cell, 1));
    case 4:
        return see(m, atomic_compare_exchange_strong(cell, &expected, value));
    case 5:
        return see(m, atomic_compare_exchange_weak(cell, &expected, value));
    case 6:
        if (*cell == expected)
            *other = value;
        return;
    default:
        assert(*cell != value || *other != expected);
    }
}

static void bump(struct machine *m, unsigned which)
{
    see(m, guarded[which]);
    guarded[which] = guarded[which] * 3 + linfuzz_thread() + 1;
}

static void use_locks(struct machine *m)
{
    unsigned which = draw(m, 2), kind = draw(m, 5);
    if (kind == 0) {
        (which ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&shared_lock);
        use_atomics(m);
        pthread_rwlock_unlock(&shared_lock);
        return;
    }
    if ((kind == 1 ? pthread_mutex_trylock : pthread_mutex_lock)(&locks[which]))
        return;
    bump(m, which);
    if (kind == 2) {
        pthread_mutex_lock(&locks[!which]);
        bump(m, !which);
        pthread_mutex_unlock(&locks[!which]);
    } else if (kind == 3) {
        use_atomics(m);
    }
    pthread_mutex_unlock(&locks[which]);
}

static void await_change(struct machine *m, bool briefly)
{
    struct timespec soon;
    pthread_mutex_lock(&locks[0]);
    if (!guarded[0] && briefly) {
        clock_gettime(CLOCK_REALTIME, &soon);
        soon.tv_nsec += 50000;
        see(m, (uint64_t)pthread_cond_timedwait(&changed, &locks[0], &soon));
    } else if (!guarded[0]) {
        pthread_cond_wait(&changed, &locks[0]);
    }
    bump(m, 0);
    pthread_mutex_unlock(&locks[0]);
}

static void use_signals(struct machine *m)
{
    unsigned kind = draw(m, 8);
    if (kind < 2) {
        await_change(m, kind);
    } else if (kind < 5) {
        pthread_mutex_lock(&locks[0]);
        bump(m, 0);
        pthread_mutex_unlock(&locks[0]);
        (kind == 2 ? pthread_cond_broadcast : pthread_cond_signal)(&changed);
    } else {
        see(m, (uint64_t)(kind == 5 ? sem_post : kind == 6 ? sem_wait : sem_trywait)(&permits));
    }
}

static bool poll_under_lock(void)
{
    pthread_mutex_lock(&locks[0]);
    bool is_set = cells[0];
    pthread_mutex_unlock(&locks[0]);
    return is_set;
}

static void use_spins(struct machine *m)
{
    unsigned kind = draw(m, 6), rounds = draw(m, 2) ? SHORT_SPIN : LONG_SPIN;
    if (kind < 2) {
        while (atomic_exchange(&spin_lock, 1))
            sched_yield();
        bump(m, 1);
        spin_lock = 0;
    } else if (kind < 5) {
        while (rounds && !(kind == 2   ? cells[0]
                           : kind == 3 ? cells[0] + cells[1]
                                       : poll_under_lock()))
            rounds--;
        see(m, rounds != 0);
    } else {
        cells[0] = 1;
    }
}

static struct node *replace_node(struct machine *m)
{
    struct node *node = malloc(sizeof *node);
    atomic_init(&node->value, draw(m, 1000));
    return atomic_exchange(&published, node);
}

static void free_node(struct rcu_head *head)
{
    cells[0]++;
    free(head);
}

static void use_rcu(struct machine *m)
{
    unsigned kind = draw(m, 8);
    if (kind < 2) {
        urcu_memb_read_lock();
        struct node *node = published;
        see(m, node->value);
        urcu_memb_read_unlock();
    } else if (kind == 2) {
        see(m, published->value);
    } else if (kind < 6) {
        urcu_memb_call_rcu(&replace_node(m)->head, free_node);
    } else if (kind == 6) {
        struct node *old = replace_node(m);
        urcu_memb_synchronize_rcu();
        free(old);
    } else {
        urcu_memb_barrier();
        see(m, cells[0]);
    }
}

static void use_heap(struct machine *m)
{
    unsigned kind = draw(m, 5);
    if (kind < 2) {
        free(replace_node(m));
    } else if (kind < 4) {
        see(m, kind == 2 ? published->value : (uintptr_t)published);
    } else {
        void *block = malloc(sizeof(struct node));
        see(m, (uintptr_t)block);
        use_atomics(m);
        free(block);
    }
}

static void set_up(void) { cells[1] = 1 + linfuzz_thread(); }

static void *helper(void *argument)
{
    cells[2]++;
    return argument;
}

static void use_process(struct machine *m)
{
    pthread_t thread;
    struct timespec now;
    switch (draw(m, 5)) {
    case 0:
        return see(m, (uint64_t)pthread_once(&once, set_up));
    case 1:
        return see(m, (uint64_t)rand());
    case 2:
        clock_gettime(CLOCK_MONOTONIC, &now);
        return see(m, (uint64_t)now.tv_nsec);
    case 3:
        return see(m, (uint64_t)usleep(10));
    default:
        pthread_create(&thread, NULL, helper, NULL);
        use_atomics(m);
        see(m, (uint64_t)(draw(m, 2) ? pthread_join(thread, NULL) : pthread_detach(thread)));
    }
}

static int64_t perform(void *self, int64_t seed, int64_t shape)
{
    static void (*const families[FAMILIES])(struct machine *) = {
        use_atomics, use_locks, use_signals, use_spins, use_rcu, use_heap, use_process};
    struct machine m = {.random = (uint64_t)(seed * 1000 + shape) * 0x9e3779b97f4a7c15};
    (void)self;
    for (int64_t left = (shape - 1) / FAMILIES; left >= 0; left--)
        families[draw(&m, 4) ? (shape - 1) % FAMILIES : ATOMICS](&m);
    return (int64_t)m.seen;
}

/* It is called before the threads and after them. Only letters count towards a finding's cause. */
static const char *check(void *self)
{
    static char letters[17];
    struct machine m = {0};
    (void)self;
    if (!has_acted) {
        has_acted = true;
        return NULL;
    }
    for (unsigned i = 0; i < CELLS; i++)
        see(&m, cells[i]);
    for (unsigned thread = 0; thread < THREADS; thread++)
        see(&m, results[thread]);
    see(&m, guarded[0]);
    see(&m, guarded[1]);
    see(&m, (uintptr_t)published);
    for (unsigned i = 0; i < 16; i++)
        letters[i] = (char)('a' + (m.seen >> 4 * i & 15));
    return letters;
}

static void *create(void)
{
    sem_init(&permits, 0, 1);
    published = calloc(1, sizeof *published);
    return cells;
}

#ifdef CLOSED
static int64_t seeds[THREADS], shapes[THREADS];

static void run(void *self, unsigned thread)
{
    results[thread] = (uint64_t)perform(self, seeds[thread], shapes[thread]);
}

static void *create_closed(void)
{
    int family = rand() % FAMILIES;
    for (unsigned thread = 0; thread < THREADS; thread++) {
        seeds[thread] = rand();
        shapes[thread] = 1 + family + FAMILIES * (rand() % MOST_INSTRUCTIONS);
    }
    has_acted = true;
    return create();
}

LINFUZZ_PROGRAM(.name = "random-program", .create = create_closed, .check = check,
                .threads = THREADS, .run = run);
#else
static int64_t perform_in_model(void *state, int64_t seed, int64_t shape)
{
    (void)state, (void)seed, (void)shape;
    return 0;
}

LINFUZZ_MODEL(.name = "random-program", .create = create, .check = check, .state_size = 1,
              .operations = {{"perform", perform, perform_in_model, 2}});
#endif
