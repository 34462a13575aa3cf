#include "fuzz/engine/session.h"

#include "fuzz/engine/corpus.h"
#include "fuzz/engine/explain.h"
#include "fuzz/engine/files.h"
#include "fuzz/engine/first_damage.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/status.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/steering.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum { MAX_SIGNATURES = 64, STEPS_PER_OP = 4, STEPS_PER_RUN = 20 };

struct shared {
    struct worker_status status;
    _Alignas(64) struct input input;
};

_Static_assert(sizeof(struct shared) <= WORKER_STATUS_FILE_SIZE, "the status file is too small");

struct session session;

static struct shared *shared;
static volatile sig_atomic_t stop_requested;
static uint64_t signatures[MAX_SIGNATURES];
static unsigned signature_count;

static uint64_t cpu_ns_at_start;

static uint64_t read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

uint64_t monotonic_ns(void) { return read_clock(CLOCK_MONOTONIC); }

static struct shared *map_status(const char *path)
{
    static struct shared private_status;
    if (!path)
        return &private_status;
    int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    /* With the blocks reserved, a full disk cannot fault a later store. */
    int error = file < 0 ? errno : posix_fallocate(file, 0, sizeof(struct shared));
    void *mapped =
        error ? NULL
              : mmap(NULL, sizeof(struct shared), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (error || mapped == MAP_FAILED)
        refuse("cannot use %s: %s", path, strerror(error ? error : errno));
    close(file);
    return mapped;
}

static void request_stop(int number)
{
    (void)number;
    stop_requested = 1;
}

static void publish(_Atomic uint64_t *figure, uint64_t value)
{
    atomic_store_explicit(figure, value, memory_order_relaxed);
}

static void beat(void) { publish(&shared->status.heartbeat, shared->status.heartbeat + 1); }

void session_begin(void)
{
    runtime_init();
    runtime_set_heartbeat(beat);
    shared = map_status(options.status);
    const struct linfuzz_adapter *adapter = &linfuzz_adapter.any;
    session.input = &shared->input;
    session.executions = shared->status.executions; /* AFL++ starts one process after another. */
    session.mutator = (struct mutator){
        .random = {scramble(options.seed)},
        .offered = runtime_vocabulary()->offered,
        .max_threads = adapter->kind == LINFUZZ_KIND_PROGRAM
                           ? MIN_THREADS
                           : adapter_usable_threads(adapter, options.max_threads),
        .program_threads = adapter->threads,
    };
    input_decode(session.input, NULL, 0);
    if (options.status) {
        signal(SIGTERM, request_stop);
        signal(SIGINT, request_stop);
    }
}

void session_plan(void)
{
    plan_build(&session.plan, runtime_vocabulary(), &session.input->scenario);
}

void session_publish(uint64_t corpus_size)
{
    publish(&shared->status.edges, features_edges_seen());
    publish(&shared->status.features, features_seen());
    publish(&shared->status.corpus_size, corpus_size);
}

void session_end(int status)
{
    publish(&shared->status.finished_ns, monotonic_ns());
    publish(&shared->status.cpu_ns, read_clock(CLOCK_THREAD_CPUTIME_ID) - cpu_ns_at_start);
    corpus_flush();
    fflush(stdout);
    _exit(status);
}

static bool is_known(uint64_t signature)
{
    for (unsigned i = 0; i < signature_count; i++)
        if (signatures[i] == signature)
            return true;
    return signature_count == MAX_SIGNATURES;
}

static void save_failure(const struct outcome *outcome, const struct input *input)
{
    char path[PATH_MAX];
    if (options.found)
        snprintf(path, sizeof path, "%s/%s-%016" PRIx64, options.found,
                 outcome->kind ? finding_kind_name(outcome->kind) : "unknown", outcome->signature);
    if (options.found || options.output)
        save_input(options.found ? path : options.output, input);
}

/* Saves the failure just met or, in a search, a plainer one that lies behind it. */
static const struct outcome *save_plainest(const struct outcome *outcome)
{
    static struct input failing, sequential;
    static struct outcome met;
    met = *outcome;
    scenario_copy(&failing.scenario, &session.input->scenario);
    execution_schedule(&failing.schedule);
    steer(NULL);
    const struct outcome *plainer = options.found && met.verdict == VERDICT_FINDING &&
                                            met.kind != FINDING_INVARIANT &&
                                            met.kind != FINDING_DATA_RACE
                                        ? find_first_damage(&failing.scenario, &sequential)
                                        : NULL;
    bool is_new = plainer && !is_known(plainer->signature);
    save_failure(is_new ? plainer : &met, is_new ? &sequential : &failing);
    return is_new ? plainer : &met;
}

static const struct outcome *handle_failure(const struct outcome *outcome, unsigned flags)
{
    if (outcome->verdict == VERDICT_UNKNOWN && outcome->checker_gave_up) {
        publish(&shared->status.undecided, shared->status.undecided + 1);
        return outcome;
    }
    if (is_known(outcome->signature))
        return outcome;
    if (flags & WITH_SHORT_STALLS && is_hang(outcome->kind)) {
        steer(NULL);
        execution_schedule(&session.input->schedule);
        outcome = execute(&session.plan, &session.input->schedule, 0);
        if (!is_hang(outcome->kind) || is_known(outcome->signature))
            return outcome;
    }
    session.has_failed = !options.found && !options.output && !options.status;
    if (!session.has_failed)
        outcome = save_plainest(outcome);
    print_verdict(outcome, outcome->message);
    if (session.has_failed)
        return outcome;
    if (!options.keep_going || outcome->verdict == VERDICT_UNKNOWN)
        session_end((int)verdict_status(outcome->verdict));
    signatures[signature_count++] = outcome->signature;
    return outcome;
}

const struct outcome *session_execute(unsigned flags)
{
    if (__builtin_expect(
            stop_requested || (options.executions && session.executions >= options.executions), 0))
        session_end(signature_count ? STATUS_FINDING : STATUS_OK);
    if (__builtin_expect(!session.executions, 0)) {
        publish(&shared->status.started_ns, monotonic_ns());
        cpu_ns_at_start = read_clock(CLOCK_THREAD_CPUTIME_ID);
    }
    publish(&shared->status.executions, ++session.executions);
    /* A known hang would otherwise cost its full limit every time that it is met. */
    if (signature_count)
        flags |= WITH_SHORT_STALLS;
    const struct outcome *outcome = execute(&session.plan, &session.input->schedule, flags);
    session.work +=
        outcome->total_steps + STEPS_PER_OP * execution_history()->count + STEPS_PER_RUN;
    return outcome->verdict == VERDICT_OK ? outcome : handle_failure(outcome, flags);
}

int mode_salvage(void)
{
    static uint8_t bytes[MAX_INPUT_SIZE];
    struct input *input = &map_status(options.operand)->input;
    /* The worker may have died of corrupting its own memory. */
    struct scenario *scenario = &input->scenario;
    scenario->threads = scenario->threads < MAX_THREADS ? scenario->threads : MAX_THREADS;
    scenario->prefix.count %= MAX_PREFIX_OPS + 1;
    for (unsigned t = 0; t < MAX_THREADS; t++)
        scenario->lists[t].count %= MAX_THREAD_OPS + 1;
    input->schedule.choice_count %= MAX_CHOICES + 1;
    write_whole_file(options.output, bytes, input_encode(input, bytes));
    return STATUS_OK;
}
