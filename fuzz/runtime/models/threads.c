/* Threads that the target starts itself, and what every thread has: an identity, a beginning and an
 * end. */
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/statics.h"

#include <sys/prctl.h>

enum { FIRST_TID = 1000, HANDLE_STEP = 4096 };

static struct spawned {
    void *(*posix)(void *);
    int (*c11)(void *);
    void *argument, *result;
    bool detached;
} spawned[MAX_FIBERS];

static uint32_t in_use; /* Started, and neither joined nor detached and ended. */

void models_reset(void)
{
    in_use = 0;
    keys_reset();
    streams_reset();
    clocks_reset();
    randomness_reset();
    rcu_reset();
}

void models_begin_thread(struct fiber *fiber)
{
    keys_clear(fiber);
    cancellation_clear(fiber);
}

void models_end_thread(void)
{
    keys_destruct();
    rcu_end_thread();
}

static pthread_t handle_of(const struct fiber *fiber) { return (fiber->id + 1UL) * HANDLE_STEP; }

pthread_t linfuzz_model_pthread_self(void) { return handle_of(state.current); }

int linfuzz_model_gettid(void) { return FIRST_TID + (int)state.current->id; }

int linfuzz_model_getpid(void) { return FIRST_TID + MAIN_FIBER; }

int linfuzz_model_sched_getcpu(void) { return 0; }

int linfuzz_model_getcpu(unsigned *processor, unsigned *node)
{
    if (processor)
        *processor = (unsigned)linfuzz_model_sched_getcpu();
    if (node)
        *node = 0;
    return 0;
}

void thread_end(void *result)
{
    struct fiber *me = state.current;
    if (me->id < FIRST_SPAWNED_FIBER)
        give_up("Cannot model the exit of a thread that the target did not start, at %s.",
                site_text(linfuzz_site));
    models_end_thread();
    spawned[me->id].result = result;
    if (spawned[me->id].detached)
        in_use &= ~bit_of(me);
    observe(ACTION_CALL, &spawned[me->id], 1, 0, 0);
    race_release(&spawned[me->id]);
    wake_all(&spawned[me->id]);
    scheduler_end_fiber();
}

static void spawned_job(void)
{
    const struct spawned *thread = &spawned[state.current->id];
    race_acquire(thread);
    void *result = thread->posix ? thread->posix(thread->argument)
                                 : (void *)(intptr_t)thread->c11(thread->argument);
    linfuzz_site = 0;
    linfuzz_model_pthread_exit(result);
}

/* Counts down from the last index, away from the scenario's threads. */
static unsigned thread_index_for(const struct fiber *fiber)
{
    return MAX_THREADS - 1 - (fiber->id - FIRST_SPAWNED_FIBER) % MAX_THREADS;
}

int thread_start(pthread_t *handle, void *(*posix)(void *), int (*c11)(void *), void *argument)
{
    if (!state.overlapping)
        scheduler_begin_overlap();
    call_point(NULL);
    uint32_t available = ~in_use >> FIRST_SPAWNED_FIBER << FIRST_SPAWNED_FIBER;
    if (!available)
        give_up("Cannot model more than %d threads started by the target at once, at %s.",
                MAX_FIBERS - FIRST_SPAWNED_FIBER, site_text(linfuzz_site));
    /* A fiber used before still carries that thread's ordering, which could hide a race. */
    uint32_t unused = available & ~state.started;
    struct fiber *fiber = &fibers[__builtin_ctz(unused ? unused : available)];
    in_use |= bit_of(fiber);
    spawned[fiber->id] = (struct spawned){.posix = posix, .c11 = c11, .argument = argument};
    fiber->thread = thread_index_for(fiber);
    *handle = handle_of(fiber);
    scheduler_start(fiber, spawned_job);
    statics_fresh_thread_locals(fiber);
    models_begin_thread(fiber);
    race_release(&spawned[fiber->id]);
    return 0;
}

struct fiber *fiber_of_handle(pthread_t handle)
{
    unsigned long id = handle / HANDLE_STEP - 1;
    return id < MAX_FIBERS && in_use >> id & 1 ? &fibers[id] : NULL;
}

static struct fiber *joinable_fiber(pthread_t handle)
{
    struct fiber *fiber = fiber_of_handle(handle);
    return fiber && !spawned[fiber->id].detached ? fiber : NULL;
}

int linfuzz_model_pthread_detach(pthread_t handle)
{
    struct fiber *fiber = joinable_fiber(handle);
    if (!fiber)
        return EINVAL;
    spawned[fiber->id].detached = true;
    if (!(state.live & bit_of(fiber)))
        in_use &= ~bit_of(fiber);
    return 0;
}

int linfuzz_model_pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                                 void *(*start)(void *), void *argument)
{
    int detach = PTHREAD_CREATE_JOINABLE;
    if (attributes)
        pthread_attr_getdetachstate(attributes, &detach);
    thread_start(handle, start, NULL, argument);
    return detach == PTHREAD_CREATE_DETACHED ? linfuzz_model_pthread_detach(*handle) : 0;
}

static int join(pthread_t handle, void **result, bool waits, uint64_t deadline)
{
    struct fiber *fiber = joinable_fiber(handle);
    if (!fiber || fiber == state.current)
        return fiber ? EDEADLK : EINVAL;
    struct spawned *thread = &spawned[fiber->id];
    call_point(thread);
    if (state.live & bit_of(fiber)) {
        if (!waits)
            return EBUSY;
        if (!wait_or_be_cancelled(thread, deadline))
            return ETIMEDOUT;
        call_resumed(thread);
    }
    race_acquire(thread);
    in_use &= ~bit_of(fiber);
    if (result)
        *result = thread->result;
    return 0;
}

int linfuzz_model_pthread_join(pthread_t handle, void **result)
{
    return join(handle, result, true, NEVER);
}

int linfuzz_model_pthread_tryjoin_np(pthread_t handle, void **result)
{
    return join(handle, result, false, NEVER);
}

int linfuzz_model_pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *time)
{
    return join(handle, result, true, nanoseconds_of(time));
}

int linfuzz_model_pthread_getaffinity_np(pthread_t handle, size_t size, cpu_set_t *set)
{
    (void)handle;
    return sched_getaffinity(0, size, set) ? errno : 0;
}

int linfuzz_model_prctl(int option)
{
    if (option != PR_SET_NAME && option != PR_SET_TIMERSLACK)
        give_up("Cannot model prctl option %d, called at %s.", option, site_text(linfuzz_site));
    return 0;
}

/* Names, priorities and affinity mean nothing to a fiber. */
static int accept_and_ignore(void) { return 0; }
int linfuzz_model_pthread_setname_np(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_pthread_setaffinity_np(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_sched_setaffinity(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_pthread_setschedparam(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_pthread_setschedprio(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_sched_setscheduler(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_setpriority(void) __attribute__((alias("accept_and_ignore")));
/* An execution ends without an exit, and never forks. */
int linfuzz_model_pthread_atfork(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_on_exit(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_at_quick_exit(void) __attribute__((alias("accept_and_ignore")));
int linfuzz_model_atexit(void) __attribute__((alias("accept_and_ignore")));
