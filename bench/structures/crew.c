#include "bench/structures/crew.h"

#include "bench/support/measure.h"
#include "cli/error.h"
#include "fuzz/input/random.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <unistd.h>

enum { JOBS_BETWEEN_LOOKS = 32, UPDATE_ONE_IN = 10, HEAP_SLACK = 2 * CREW_MAX_THREADS };

enum { RALLY_LENGTH = 20000, SPINS_BEFORE_YIELD = 4096 };

struct member {
    alignas(128) pthread_t handle;
    struct subject *subject;
    enum job job;
    unsigned first_key, key_count; /* With JOB_NONE: what to insert. */
    uint64_t done;
    double started, ended;
};

static struct member members[CREW_MAX_THREADS];
static alignas(128) atomic_uint not_yet_ready;
static alignas(128) atomic_bool stop;

static void enter(const struct contender *contender)
{
    if (contender->thread_enter)
        contender->thread_enter();
}

static void leave(const struct contender *contender)
{
    if (contender->thread_leave)
        contender->thread_leave();
}

struct subject subject_new(const struct contender *contender, unsigned size)
{
    struct subject subject = {contender, allocated(contender->create(size + HEAP_SLACK)), size, 0};
    struct random random = {size};
    enter(contender);
    for (unsigned held = 0; held < size;)
        held += contender->insert(subject.self, random_below(&random, 2 * size));
    leave(contender);
    return subject;
}

/* Without the trim, the next structure would be scattered over this one's free blocks. */
void subject_free(struct subject *subject)
{
    subject->contender->destroy(subject->self);
    malloc_trim(0);
}

static inline void do_job(const struct subject *subject, enum job job, struct random *random,
                          uint64_t done)
{
    const struct contender *contender = subject->contender;
    int64_t key = random_below(random, 2 * subject->size);
    if (job == JOB_LOOKUP || (job == JOB_MOSTLY_LOOKUP && done % UPDATE_ONE_IN))
        contender->lookup(subject->self, key);
    else if (job == JOB_TRAVERSE)
        contender->traverse(subject->self);
    else if (job == JOB_HOLD && done % 2 == 0)
        contender->insert(subject->self, subject->horizon + (int64_t)done / 2 + key);
    else if (!contender->remove(subject->self, key) && job != JOB_HOLD)
        contender->insert(subject->self, key);
}

static uint64_t repeat_job(const struct member *member)
{
    struct random random = {scramble((uint64_t)(member->started * 1e9))};
    unsigned batch = member->job == JOB_TRAVERSE ? 1 : JOBS_BETWEEN_LOOKS;
    const struct subject subject = *member->subject;
    uint64_t done = 0;
    while (!atomic_load_explicit(&stop, memory_order_relaxed))
        for (unsigned i = 0; i < batch; i++)
            do_job(&subject, member->job, &random, done++);
    return done;
}

static void insert_share(const struct member *member)
{
    const struct subject *subject = member->subject;
    for (unsigned i = 0; i < member->key_count; i++)
        if (!subject->contender->insert(subject->self, (int64_t)scramble(member->first_key + i)))
            die("%s refused a new key", subject->contender->name);
}

/* A run is too short for the kernel to spread the threads by itself. */
static void take_core(unsigned index)
{
    cpu_set_t allowed, own;
    sched_getaffinity(getpid(), sizeof allowed, &allowed);
    CPU_ZERO(&own);
    index %= (unsigned)CPU_COUNT(&allowed);
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &allowed) && index-- == 0)
            CPU_SET(core, &own);
    sched_setaffinity(0, sizeof own, &own);
}

static void *work(void *argument)
{
    struct member *member = argument;
    take_core((unsigned)(member - members));
    enter(member->subject->contender);
    atomic_fetch_sub(&not_yet_ready, 1);
    while (atomic_load(&not_yet_ready))
        sched_yield();
    member->started = wall_seconds();
    if (member->job == JOB_NONE)
        insert_share(member);
    else
        member->done = repeat_job(member);
    member->ended = wall_seconds();
    leave(member->subject->contender);
    return NULL;
}

/* Returns the seconds from the first start to the last end. */
static double run_members(unsigned count, double seconds)
{
    atomic_store(&stop, false);
    atomic_store(&not_yet_ready, count);
    for (unsigned i = 0; i < count; i++)
        if ((errno = pthread_create(&members[i].handle, NULL, work, &members[i])))
            die("cannot start a thread: %m");
    if (seconds > 0) {
        do
            usleep((useconds_t)(seconds * 1e6));
        while (atomic_load(&not_yet_ready));
        atomic_store(&stop, true);
    }
    double first = INFINITY, last = 0;
    for (unsigned i = 0; i < count; i++) {
        pthread_join(members[i].handle, NULL);
        first = fmin(first, members[i].started);
        last = fmax(last, members[i].ended);
    }
    return last - first;
}

void crew_race(struct subject *subject, const struct team teams[2], double seconds, double rates[2])
{
    unsigned count = teams[0].threads + teams[1].threads;
    for (unsigned i = 0; i < count; i++)
        members[i] = (struct member){.subject = subject, .job = teams[i >= teams[0].threads].job};
    double taken = run_members(count, seconds);
    rates[0] = rates[1] = 0;
    for (unsigned i = 0; i < count; i++)
        rates[i >= teams[0].threads] += (double)members[i].done / taken;
    subject->horizon += (int64_t)members[0].done / 2;
}

double crew_fill(const struct contender *contender, unsigned keys, unsigned threads)
{
    struct subject subject = subject_new(contender, 0);
    for (unsigned i = 0; i < threads; i++)
        members[i] = (struct member){
            .subject = &subject, .first_key = keys / threads * i, .key_count = keys / threads};
    double taken = run_members(threads, 0);
    subject_free(&subject);
    return taken;
}

static alignas(128) atomic_uint rally;

static void *return_each_ball(void *argument)
{
    unsigned side = argument != NULL;
    take_core(side);
    for (unsigned ball = side; ball < 2 * RALLY_LENGTH; ball += 2) {
        for (unsigned spins = 1; atomic_load(&rally) != ball; spins++)
            if (spins % SPINS_BEFORE_YIELD == 0)
                sched_yield(); /* There may be only one core. */
        atomic_store(&rally, ball + 1);
    }
    return NULL;
}

double crew_crossing_seconds(void)
{
    pthread_t sides[2];
    atomic_store(&rally, 0);
    double start = wall_seconds();
    for (unsigned side = 0; side < 2; side++)
        if ((errno = pthread_create(&sides[side], NULL, return_each_ball, side ? sides : NULL)))
            die("cannot start a thread: %m");
    for (unsigned side = 0; side < 2; side++)
        pthread_join(sides[side], NULL);
    return (wall_seconds() - start) / (2 * RALLY_LENGTH);
}
