/* Other programs, always started from an argument vector. Each dies with the command. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

struct process {
    const char *const *argv;        /* Ends in NULL. argv[0] is looked up on PATH. */
    const char *const *environment; /* NAME=VALUE entries to add; ends in NULL. Optional. */
    const char *folder;             /* Where it runs. Optional. */
    /* Files for its streams, which may be the same one. By default it reads nothing, and both
     * write to our standard error, since standard output is kept for the result. */
    const char *input, *output, *errors;
    bool interactive; /* It has our three streams, and Ctrl-C is its alone to handle. */
    bool own_group;   /* It leads a process group, which Ctrl-C does not reach. */
    double timeout;   /* Seconds after which process_run kills it; 0 is never. */
};

/* A status is the exit code, PROCESS_SIGNALLED plus the signal, or one of the others. */
enum { PROCESS_RUNNING = -2, PROCESS_TIMED_OUT = -1, PROCESS_SIGNALLED = 256 };

/* Dies if the program cannot be started; program_exists asks first. */
pid_t process_start(const struct process *process);
/* Waits for at most `seconds`, which may be 0 or INFINITY. PROCESS_RUNNING if it has not ended. */
int process_wait(pid_t pid, double seconds);
/* Kills it, and its group if it leads one, and waits. */
void process_kill(pid_t pid);
double process_cpu_seconds(pid_t pid);
int process_run(const struct process *process);
/* Runs it, and returns what it wrote to standard output, and to standard error too unless `errors`
 * is set. `status` may be NULL. */
char *process_capture(const struct process *process, int *status);
/* "exit status 3", "signal 9 (Killed)". */
const char *process_status_text(int status);

/* A tool's message without its "linfuzz: " and its last newline, to go in one of ours. */
const char *tool_message(const char *said);

/* Absolute; NULL if the program is not on PATH. */
const char *program_path(const char *name);
bool program_exists(const char *name);
unsigned usable_cores(void);

/* From now on SIGTERM, SIGHUP and the first SIGINT only make interrupted() true. */
void catch_interrupts(void);
bool interrupted(void);

/* CLOCK_MONOTONIC. */
double seconds_now(void);

#endif
