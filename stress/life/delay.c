/* Injected delays. A window of a few instructions is rarely hit by chance, so now and then a thread
 * stops at one of the points that stress/prepare puts before the target's shared accesses. */
#include "fuzz/input/random.h"
#include "stress/life/internal.h"

#include <errno.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { POINTS_OF_A_SPIN = 4096 };

static _Thread_local uint32_t points_left; /* 0: no delay is to come. */
static _Thread_local uint32_t points_in_operation;
static _Thread_local bool is_armed;
static _Thread_local struct random random_state;
static _Thread_local struct delays armed;

static void count_down_again(void)
{
    points_left = armed.period ? 1 + random_below(&random_state, 2 * armed.period) : 0;
}

void delay_arm(const struct delays *delays, uint64_t seed)
{
    armed = *delays;
    is_armed = true;
    random_state.state = scramble(seed);
    count_down_again();
}

void delay_disarm(void) { is_armed = false; }

void delay_begin_operation(void) { points_in_operation = 0; }

void sleep_unseen(uint32_t nanoseconds)
{
    int saved = errno;
    syscall(SYS_nanosleep, &(struct timespec){.tv_nsec = nanoseconds}, NULL);
    errno = saved;
}

/* Roughly, and with no fence, so that the thread's buffered stores are left as they are. */
static void spin(uint32_t nanoseconds)
{
    for (uint32_t cycles = 3 * nanoseconds; cycles; cycles--)
        __asm__ volatile("");
}

static __attribute__((noinline)) void delay(void)
{
    (armed.sleep ? sleep_unseen : spin)(random_below(&random_state, armed.longest_ns));
    count_down_again();
}

void linfuzz_stress_point(void)
{
    if (!is_armed)
        return;
    /* A thread that spins is likely to be waiting for one that has no core. */
    if (++points_in_operation % POINTS_OF_A_SPIN == 0)
        sched_yield();
    if (points_left == 1)
        delay();
    else if (points_left)
        points_left--;
}
