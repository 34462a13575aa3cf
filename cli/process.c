#include "cli/process.h"

#include "cli/error.h"
#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static bool redirect(int stream, const char *path, int flags)
{
    int file = open(path, flags | O_CLOEXEC, 0666);
    return file >= 0 && dup2(file, stream) >= 0;
}

static bool connect_streams(const struct process *process)
{
    const int writing = O_WRONLY | O_CREAT | O_TRUNC | O_APPEND;
    if (process->interactive)
        return true;
    if (!redirect(STDIN_FILENO, process->input ? process->input : "/dev/null", O_RDONLY))
        return false;
    if (process->output ? !redirect(STDOUT_FILENO, process->output, writing)
                        : dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        return false;
    return !process->errors || redirect(STDERR_FILENO, process->errors, writing);
}

/* Returns only on failure, with errno set. */
static void become(const struct process *process, pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) /* It died before we asked. */
        return;
    if (process->own_group)
        setpgid(0, 0);
    if (!connect_streams(process) || (process->folder && chdir(process->folder) != 0))
        return;
    for (const char *const *entry = process->environment; entry && *entry; entry++)
        putenv((char *)*entry);
    execvp(process->argv[0], (char *const *)process->argv);
}

pid_t process_start(const struct process *process)
{
    int channel[2]; /* Closed by a successful exec; otherwise it carries errno. */
    fflush(NULL);
    pid_t parent = getpid(), pid = pipe2(channel, O_CLOEXEC) == 0 ? fork() : -1;
    if (pid < 0)
        die("cannot start %s: %m", process->argv[0]);
    if (pid == 0) {
        become(process, parent);
        int cause = errno;
        _exit(write(channel[1], &cause, sizeof cause) > 0 ? 127 : 126);
    }
    close(channel[1]);
    int cause;
    if (read(channel[0], &cause, sizeof cause) > 0)
        die("cannot run %s: %s. `linfuzz doctor` checks the tools", process->argv[0],
            strerror(cause));
    close(channel[0]);
    return pid;
}

int process_wait(pid_t pid, double seconds)
{
    double start = seconds_now();
    for (;;) {
        int status;
        pid_t ended = waitpid(pid, &status, isinf(seconds) ? 0 : WNOHANG);
        if (ended == pid)
            return WIFEXITED(status) ? WEXITSTATUS(status) : PROCESS_SIGNALLED + WTERMSIG(status);
        if (ended < 0 && errno != EINTR)
            die("cannot wait for process %d: %m", pid);
        double waited = seconds_now() - start;
        if (waited >= seconds)
            return PROCESS_RUNNING;
        usleep(waited < 0.1 ? 500 : 5000);
    }
}

void process_kill(pid_t pid)
{
    kill(getpgid(pid) == pid ? -pid : pid, SIGKILL);
    process_wait(pid, INFINITY);
}

static double read_clock(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double process_cpu_seconds(pid_t pid)
{
    clockid_t clock;
    return clock_getcpuclockid(pid, &clock) == 0 ? read_clock(clock) : 0;
}

int process_run(const struct process *process)
{
    pid_t pid = process_start(process);
    struct sigaction previous;
    if (process->interactive)
        sigaction(SIGINT, &(struct sigaction){.sa_handler = SIG_IGN}, &previous);
    int status = process_wait(pid, process->timeout > 0 ? process->timeout : INFINITY);
    if (process->interactive)
        sigaction(SIGINT, &previous, NULL);
    if (status != PROCESS_RUNNING)
        return status;
    process_kill(pid);
    return PROCESS_TIMED_OUT;
}

char *process_capture(const struct process *process, int *status)
{
    struct process captured = *process;
    captured.output = scratch_path("captured");
    if (!captured.errors)
        captured.errors = captured.output;
    int ended = process_run(&captured);
    if (status)
        *status = ended;
    return read_file(captured.output, NULL);
}

const char *process_status_text(int status)
{
    if (status == PROCESS_TIMED_OUT)
        return "no answer in time";
    if (status < PROCESS_SIGNALLED)
        return format("exit status %d", status);
    int number = status - PROCESS_SIGNALLED;
    return format("signal %d (%s)", number, strsignal(number));
}

const char *tool_message(const char *said)
{
    const char *rest = after_prefix(said, "linfuzz: ");
    said = rest ? rest : said;
    return format("%.*s", (int)strlen(said) - ends_with(said, "\n"), said);
}

static bool is_program(const char *path) { return is_file(path) && access(path, X_OK) == 0; }

const char *program_path(const char *name)
{
    if (strchr(name, '/'))
        return is_program(name) ? path_absolute(name) : NULL;
    const char *path = getenv("PATH");
    struct words folders = words_split(path ? path : "/bin:/usr/bin", ":");
    for (size_t i = 0; i < folders.count; i++)
        if (is_program(path_join(folders.items[i], name)))
            return path_absolute(path_join(folders.items[i], name));
    return NULL;
}

bool program_exists(const char *name) { return program_path(name); }

unsigned usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores) : 1;
}

static volatile sig_atomic_t interrupt_seen;

static void on_interrupt(int number) { interrupt_seen = number; }

void catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* Under nohup. */
        sigaction(SIGHUP, &action, NULL);
    action.sa_flags |= (int)SA_RESETHAND; /* A second Ctrl-C ends the command at once. */
    sigaction(SIGINT, &action, NULL);
}

bool interrupted(void) { return interrupt_seen; }

double seconds_now(void) { return read_clock(CLOCK_MONOTONIC); }
