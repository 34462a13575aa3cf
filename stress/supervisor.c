#include "stress/supervisor.h"

#include "oracles/adapter.h"
#include "stress/folder.h"
#include "stress/life/life.h"
#include "stress/watchdog.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SEARCH_STEPS = 1 << 20, SEARCH_BYTES = 1 << 28, JUDGE_CPU_SECONDS = 60 };

enum answer { ANSWER_PLAYED, ANSWER_GONE, ANSWER_HUNG, ANSWER_INTERRUPTED };

struct life {
    pid_t process;
    int socket;
};

static volatile sig_atomic_t interrupted;

static void on_interrupt(int signal) { interrupted = signal; }

static void handle_interrupts(void (*handler)(int))
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        sigaction(signals[i], &(struct sigaction){.sa_handler = handler}, NULL);
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void supervisor_init(struct supervisor *run, const struct stress_options *options)
{
    const struct linfuzz_adapter *adapter = &linfuzz_adapter.any;
    unsigned threads = adapter_usable_threads(adapter, (unsigned)options->threads);
    *run = (struct supervisor){
        .options = *options,
        .adapter = adapter,
        .workload = workload_new(adapter, threads, options->seed, (uint32_t)options->lifetime),
        .sanitizer_log = memfd_create("sanitizer", MFD_CLOEXEC),
        .stage = mmap(NULL, sizeof *run->stage, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
                      -1, 0),
    };
    if (run->sanitizer_log < 0 || run->stage == MAP_FAILED ||
        !record_init(&run->record, run->stage))
        give_up("cannot set up shared memory: %m");
    if (adapter->kind == LINFUZZ_KIND_PROGRAM)
        return;
    run->model = adapter_model(adapter);
    run->judge = judge_new(
        &run->model, &(struct judge_limits){.steps = SEARCH_STEPS, .memory_bytes = SEARCH_BYTES});
    if (!run->judge)
        give_up("cannot set up the checker: %m");
}

static void show_progress(struct supervisor *run)
{
    bool live = isatty(STDERR_FILENO);
    if (run->seconds - run->last_progress < (live ? 0.5 : 10))
        return;
    struct rusage own;
    getrusage(RUSAGE_SELF, &own);
    fprintf(stderr,
            "%5.0f s  %" PRIu64 " operations  %" PRIu64 " rounds  %" PRIu64
            " structures  memory: checker %ld MiB, target %ld MiB%s",
            run->seconds, run->operations, run->rounds, run->lives, own.ru_maxrss / 1024,
            run->life_kib / 1024, live ? "\033[K\r" : "\n");
    run->last_progress = run->seconds;
    run->life_kib = run->last_life_kib;
}

static bool should_stop(struct supervisor *run)
{
    const struct stress_options *options = &run->options;
    run->seconds = now() - run->started;
    show_progress(run);
    return interrupted || (options->seconds > 0 && run->seconds >= options->seconds) ||
           (options->rounds && run->rounds >= options->rounds) ||
           (options->operations && run->operations >= options->operations);
}

static struct life start_life(struct supervisor *run)
{
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0)
        give_up("cannot make a socket pair: %m");
    run->stage->ended = false;
    pid_t process = fork();
    if (process < 0)
        give_up("cannot start a process: %m");
    close(sockets[process == 0 ? 0 : 1]);
    if (process == 0) {
        handle_interrupts(SIG_IGN); /* Ctrl-C is the supervisor's to act on. */
        life_run(run->stage, run->workload.threads, sockets[1], run->sanitizer_log);
    }
    run->lives++;
    return (struct life){process, sockets[0]};
}

static enum answer give_order(struct supervisor *run, const struct life *life, enum order order)
{
    char byte = (char)order;
    send(life->socket, &byte, 1, MSG_NOSIGNAL);
    struct watchdog watchdog = {
        .stage = run->stage, .process = life->process, .patience = run->options.patience};
    for (;;) {
        struct pollfd reply = {.fd = life->socket, .events = POLLIN};
        int ready = poll(&reply, 1, WATCHDOG_INTERVAL_MS);
        if (ready > 0)
            return recv(life->socket, &byte, 1, 0) == 1 ? ANSWER_PLAYED : ANSWER_GONE;
        if (interrupted)
            return ANSWER_INTERRUPTED;
        if (ready == 0 && watchdog_finds_hang(&watchdog))
            return ANSWER_HUNG;
    }
}

/* Names an end that the life had no chance to report itself. */
static void blame_sudden_end(struct failure *failure, int status)
{
    failure->kind = FINDING_CRASH;
    failure->thread = THREAD_OTHER;
    if (WIFSIGNALED(status))
        snprintf(failure->message, sizeof failure->message, "the target was killed by SIG%s",
                 sigabbrev_np(WTERMSIG(status)) ?: "RT");
    else
        snprintf(failure->message, sizeof failure->message, "the target exited with status %d",
                 WEXITSTATUS(status));
}

static void reap(struct supervisor *run, const struct life *life, enum answer answer)
{
    struct stage *stage = run->stage;
    struct rusage usage = {0};
    int status = 0;
    if (answer != ANSWER_GONE)
        kill(life->process, SIGKILL);
    while (wait4(life->process, &status, 0, &usage) < 0 && errno == EINTR)
        continue;
    close(life->socket);
    run->last_life_kib = usage.ru_maxrss;
    run->life_kib = MAX(run->life_kib, usage.ru_maxrss);
    if (stage->runner_error) {
        errno = stage->runner_error;
        give_up("cannot start a thread: %m");
    }
    if (answer == ANSWER_GONE && !stage->ended && !stage->failure.kind)
        blame_sudden_end(&stage->failure, status);
}

/* The checker is bounded, but a user's model that it calls may never return. SIGPROF then ends us,
 * and the command says where to look. */
static enum verdict judge_or_die(struct supervisor *run)
{
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = JUDGE_CPU_SECONDS}, NULL);
    enum verdict verdict = judge_history(run->judge, &run->record.history);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    return verdict;
}

static void judge_round(struct supervisor *run)
{
    struct record *record = &run->record;
    enum verdict verdict = run->judge ? judge_or_die(run) : VERDICT_OK;
    if (verdict == VERDICT_FINDING)
        run->stage->failure.kind = FINDING_LINEARIZABILITY;
    if (verdict == VERDICT_UNKNOWN)
        run->undecided++;
    else
        run->operations += run->judge ? record->history.count - record->carried : 0;
    workload_learn(&run->workload, run->stage, verdict != VERDICT_UNKNOWN);
    run->longest_life = MAX(run->longest_life, run->workload.ops_done);
}

static enum answer play_round(struct supervisor *run, const struct life *life)
{
    if (run->workload.ops_done)
        record_carry_over(&run->record, run->stage);
    workload_draw_round(&run->workload, run->stage);
    enum answer answer = give_order(run, life, ORDER_PLAY);
    run->rounds += answer != ANSWER_INTERRUPTED;
    record_gather(&run->record, run->stage);
    if (answer == ANSWER_PLAYED)
        judge_round(run);
    return answer;
}

static void run_life(struct supervisor *run)
{
    workload_draw_life(&run->workload);
    record_start_life(&run->record);
    struct life life = start_life(run);
    enum answer answer;
    do
        answer = play_round(run, &life);
    while (answer == ANSWER_PLAYED && !run->stage->failure.kind &&
           workload_has_round(&run->workload) && !should_stop(run));
    if (answer == ANSWER_PLAYED && !run->stage->failure.kind)
        answer = give_order(run, &life, ORDER_END);
    reap(run, &life, answer);
}

enum finding_kind supervisor_run(struct supervisor *run)
{
    handle_interrupts(on_interrupt);
    run->started = now();
    do
        run_life(run);
    while (!should_stop(run) && !run->stage->failure.kind);
    if (run->last_progress > 0 && isatty(STDERR_FILENO))
        fputs("\033[K", stderr);
    return run->stage->failure.kind;
}
