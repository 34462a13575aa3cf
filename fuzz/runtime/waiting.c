#include "fuzz/runtime/waiting.h"

#include "fuzz/runtime/progress.h"

#define NS_PER_SECOND UINT64_C(1000000000)
#define START_OF_TIME (UINT64_C(1700000000) * NS_PER_SECOND)

static uint64_t now;

void virtual_time_reset(void) { now = START_OF_TIME; }

uint64_t virtual_now(void) { return now; }

uint64_t nanoseconds_of(const struct timespec *time)
{
    if (!time || (uint64_t)time->tv_sec >= NEVER / NS_PER_SECOND - 1)
        return time && time->tv_sec < 0 ? 0 : NEVER;
    return (uint64_t)time->tv_sec * NS_PER_SECOND + (uint64_t)time->tv_nsec;
}

uint64_t deadline_after(uint64_t nanoseconds)
{
    return nanoseconds < NEVER - now ? now + nanoseconds : NEVER;
}

/* A fiber that is runnable but still in state.waiting has not been woken: if it runs like that, its
 * wait has timed out or ended spuriously. Until then a wake-up can still reach it. */
void virtual_time_advance(uint64_t to)
{
    if (to > now)
        now = to;
    FOR_EACH_FIBER (fiber, state.waiting & ~state.runnable)
        if (fiber->deadline <= now)
            scheduler_make_runnable(bit_of(fiber));
}

bool waiting_expire_earliest(uint64_t latest)
{
    uint64_t earliest = NEVER;
    FOR_EACH_FIBER (fiber, state.waiting & ~state.runnable)
        if (fiber->deadline < earliest)
            earliest = fiber->deadline;
    if (earliest == NEVER || earliest > latest)
        return false;
    virtual_time_advance(earliest);
    return true;
}

bool wait_for(const void *object, uint64_t deadline, unsigned options)
{
    struct fiber *me = state.current;
    if (!(options & WAIT_EXCUSED) && deadline == NEVER)
        progress_check_blocking();
    me->waits_for = me->address = object;
    me->deadline = deadline;
    state.waiting |= bit_of(me);
    bool expires = deadline <= now || (deadline != NEVER && me->claim) ||
                   (deadline - now <= SHORT_WAIT_NS && scheduler_choose(CHOICE_TIMEOUT, 2));
    if (expires || (options & WAIT_SPURIOUSLY && scheduler_choose(CHOICE_SPURIOUS, 2))) {
        scheduler_give_way(me->claim ? SWITCH_PREEMPTED : SWITCH_YIELDED);
    } else {
        state.runnable &= ~bit_of(me);
        scheduler_give_way(SWITCH_BLOCKED);
    }
    if (!(state.waiting & bit_of(me)))
        return true;
    state.waiting &= ~bit_of(me);
    if (expires)
        virtual_time_advance(deadline);
    return deadline > now;
}

static uint32_t waiters_of(const void *object)
{
    uint32_t set = 0;
    FOR_EACH_FIBER (fiber, state.waiting)
        if (fiber->waits_for == object)
            set |= bit_of(fiber);
    return set;
}

void wake_fibers(uint32_t set)
{
    state.waiting &= ~set;
    scheduler_make_runnable(set);
}

void wake_all(const void *object)
{
    uint32_t set = waiters_of(object);
    if (set)
        wake_fibers(set);
}

bool wake_one(const void *object)
{
    uint32_t set = waiters_of(object);
    if (set & (set - 1))
        for (unsigned skip = scheduler_choose(CHOICE_WAKE, (unsigned)__builtin_popcount(set)); skip;
             skip--)
            set &= set - 1;
    if (set)
        wake_fibers(set & -set);
    return set != 0;
}
