/* Clocks, sleeps and yields in virtual time. All clocks show the same time. */
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/progress.h"

#include <string.h>
#include <sys/time.h>

enum {
    NS_PER_US = 1000,
    NS_PER_MS = 1000000,
    NS_PER_SECOND = 1000000000,
    READINGS_PER_DOUBLING = 8,
    MOST_DOUBLINGS = 10,
    UNHURRIED_TICK_NS = 10 * NS_PER_US, /* A second of these outlasts any unfair schedule. */
};

/* How far, in one execution, sleeps and readings may hurry the clock past threads that could run.
 * With no limit, a polling loop would use up a generous time-out while the thread that it is meant
 * for is merely preempted. */
#define HURRY_LIMIT_NS (SHORT_WAIT_NS / 2)

static unsigned readings;
static uint64_t hurried;
/* Past that limit a sleeper runs ahead alone, and the clock catches up only if it looks. */
static uint64_t slept_until[MAX_FIBERS];

void clocks_reset(void)
{
    readings = 0;
    if (hurried > HURRY_LIMIT_NS)
        memset(slept_until, 0, sizeof slept_until);
    hurried = 0;
    virtual_time_reset();
}

static uint64_t own_time(void)
{
    uint64_t ahead = slept_until[state.current->id], now = virtual_now();
    return ahead > now ? ahead : now;
}

static bool may_hurry(uint64_t duration)
{
    if (!(state.runnable & ~state.parked & ~bit_of(state.current)))
        return true;
    hurried += duration;
    return hurried <= HURRY_LIMIT_NS;
}

/* Each reading moves time on, from a microsecond up to a millisecond, so that a loop that waits for
 * the clock soon ends. */
static uint64_t read_clock(void)
{
    unsigned doublings = readings++ / READINGS_PER_DOUBLING;
    uint64_t tick = (uint64_t)NS_PER_US
                    << (doublings < MOST_DOUBLINGS ? doublings : MOST_DOUBLINGS);
    if (!may_hurry(tick) && tick > UNHURRIED_TICK_NS)
        tick = UNHURRIED_TICK_NS;
    virtual_time_advance(own_time() + tick);
    observe(ACTION_CALL, &readings, sizeof readings, 0, 0);
    return virtual_now();
}

uint64_t linfuzz_hook_cycles(void) { return read_clock(); }

int linfuzz_model_clock_gettime(clockid_t clock, struct timespec *time)
{
    (void)clock;
    uint64_t now = read_clock();
    *time = (struct timespec){(time_t)(now / NS_PER_SECOND), (long)(now % NS_PER_SECOND)};
    return 0;
}

int linfuzz_model_timespec_get(struct timespec *time, int base)
{
    linfuzz_model_clock_gettime(CLOCK_REALTIME, time);
    return base;
}

int linfuzz_model_gettimeofday(struct timeval *time, void *zone)
{
    (void)zone;
    uint64_t now = read_clock();
    *time =
        (struct timeval){(time_t)(now / NS_PER_SECOND), (long)(now % NS_PER_SECOND / NS_PER_US)};
    return 0;
}

time_t linfuzz_model_time(time_t *result)
{
    time_t now = (time_t)(read_clock() / NS_PER_SECOND);
    if (result)
        *result = now;
    return now;
}

clock_t linfuzz_model_clock(void) { return (clock_t)(read_clock() / NS_PER_US); }

static void pass_time(uint64_t deadline)
{
    uint64_t duration = deadline > virtual_now() ? deadline - virtual_now() : 0;
    if (may_hurry(duration))
        virtual_time_advance(deadline);
    else
        slept_until[state.current->id] = own_time() + duration;
}

/* A short sleep is a yield, which the schedule may cut as short as it likes. */
void sleep_until(uint64_t deadline)
{
    observe(ACTION_CALL, &readings, sizeof readings, 0, 0);
    if (deadline > virtual_now() + SHORT_WAIT_NS) {
        wait_or_be_cancelled(NULL, deadline);
        return;
    }
    pass_time(deadline);
    progress_yield();
    cancellation_point();
}

int linfuzz_model_sched_yield(void)
{
    progress_yield();
    return 0;
}

unsigned linfuzz_model_sleep(unsigned seconds)
{
    sleep_until(deadline_after((uint64_t)seconds * NS_PER_SECOND));
    return 0;
}

int linfuzz_model_usleep(unsigned microseconds)
{
    sleep_until(deadline_after((uint64_t)microseconds * NS_PER_US));
    return 0;
}

int linfuzz_model_clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                                  struct timespec *left)
{
    (void)clock, (void)left;
    sleep_until(flags & TIMER_ABSTIME ? nanoseconds_of(time)
                                      : deadline_after(nanoseconds_of(time)));
    return 0;
}

int linfuzz_model_nanosleep(const struct timespec *time, struct timespec *left)
{
    return linfuzz_model_clock_nanosleep(CLOCK_MONOTONIC, 0, time, left);
}

/* With no descriptors it is a sleep, which is how liburcu backs off. */
int linfuzz_model_poll(void *descriptors, unsigned long count, int milliseconds)
{
    (void)descriptors;
    if (count)
        give_up("Cannot model poll on file descriptors, called at %s.", site_text(linfuzz_site));
    sleep_until(milliseconds < 0 ? NEVER : deadline_after((uint64_t)milliseconds * NS_PER_MS));
    return 0;
}

int linfuzz_model_select(int count, void *reads, void *writes, void *errors,
                         const struct timeval *time)
{
    if (count && (reads || writes || errors))
        give_up("Cannot model select on file descriptors, called at %s.", site_text(linfuzz_site));
    struct timespec wait = {time ? time->tv_sec : 0, time ? time->tv_usec * NS_PER_US : 0};
    return linfuzz_model_nanosleep(time ? &wait : NULL, NULL);
}
