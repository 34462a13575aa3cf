#include "cli/watchpoints.h"

#include <signal.h>
#include <stddef.h>
#include <sys/ptrace.h>
#include <sys/user.h>
#include <sys/wait.h>
#include <unistd.h>

/* In debug register 7: enable register 0, for writes of one byte. */
#define WATCH_WRITES 0x10001L

static volatile char watched;

static bool stops(pid_t child)
{
    int status;
    return waitpid(child, &status, 0) == child && WIFSTOPPED(status);
}

bool hardware_watchpoints_are_dead(void)
{
    pid_t child = fork();
    if (child == 0) {
        if (ptrace(PTRACE_TRACEME, 0, NULL, NULL) == 0)
            raise(SIGSTOP);
        watched = 1;
        _exit(0);
    }
    if (child < 0 || !stops(child))
        return false;
    ptrace(PTRACE_POKEUSER, child, offsetof(struct user, u_debugreg[0]), &watched);
    ptrace(PTRACE_POKEUSER, child, offsetof(struct user, u_debugreg[7]), WATCH_WRITES);
    ptrace(PTRACE_CONT, child, NULL, NULL);
    if (!stops(child))
        return true;
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    return false;
}
