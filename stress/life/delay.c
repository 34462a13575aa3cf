/* Injected delays. A window of a few instructions is rarely hit by chance, so now and then a thread
 * stops at one of the points that stress/prepare puts before the target's shared accesses. */
#include "fuzz/input/random.h"
#include "stress/life/internal.h"

#include <errno.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static _Thread_local uint32_t points_left; /* 0: disarmed. */
static _Thread_local struct random random_state;
static _Thread_local struct delays armed;

static void count_down_again(void)
{
    points_left = armed.period ? 1 + random_below(&random_state, 2 * armed.period) : 0;
}

void delay_arm(const struct delays *delays, uint64_t seed)
{
    armed = *delays;
    random_state.state = scramble(seed);
    count_down_again();
}

void delay_disarm(void) { points_left = 0; }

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
    if (points_left == 1)
        delay();
    else if (points_left)
        points_left--;
}
