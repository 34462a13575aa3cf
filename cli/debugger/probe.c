/* What `linfuzz doctor` and `linfuzz record` try rr on. No two runs print the same, so a replay
 * that repeats the recording's token is a true one. */
#include <stdio.h>
#include <sys/random.h>
#include <time.h>

int main(void)
{
    unsigned long long random;
    struct timespec now;
    if (getrandom(&random, sizeof random, 0) < 0 || clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        return 1;
    printf("rr-probe token %llx.%ld\n", random, now.tv_nsec);
    return 0;
}
