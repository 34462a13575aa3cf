#include "cli/worker.h"

#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "report/report.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A worker that neither ends nor computes for this long is blocked in the kernel. */
#define BLOCKED_SECONDS 120.0
#define POLL_SECONDS 0.1

const char *fresh_path(const char *kind)
{
    static unsigned made;
    return scratch_path(format("%s-%u", kind, made++));
}

const char *copy_of_input(const char *path)
{
    if (equal(path, "-"))
        path = "/dev/stdin";
    size_t size;
    char *bytes = read_file_up_to(path, INPUT_SIZE_LIMIT, &size);
    if (!bytes)
        die("cannot read the input %s: %m", path);
    const char *copy = fresh_path("input");
    write_file(copy, bytes, size);
    free(bytes);
    return copy;
}

const struct worker_status *status_create(const char **path)
{
    *path = fresh_path("status");
    int file = open(*path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    /* With its blocks in place, or a full disk would end the worker with SIGBUS. */
    if (file < 0 || (errno = posix_fallocate(file, 0, WORKER_STATUS_FILE_SIZE)))
        die("cannot write %s: %m", *path);
    void *status = mmap(NULL, sizeof(struct worker_status), PROT_READ, MAP_SHARED, file, 0);
    if (status == MAP_FAILED)
        die("cannot map %s: %m", *path);
    close(file);
    return status;
}

void status_release(const struct worker_status *status, const char *path)
{
    munmap((void *)status, sizeof *status);
    unlink(path);
}

const char *worker_complaint(const char *log, int status)
{
    enum { LAST_LINES = 12 };
    const char *text = try_read_file(log, NULL);
    struct words lines = words_split(text ? text : "", "\n"), ours = {0}, last = {0};
    for (size_t i = 0; i < lines.count; i++) {
        const char *message = after_prefix(lines.items[i], "linfuzz: ");
        if (message && !words_contain(&ours, message))
            words_add(&ours, message);
        if (i + LAST_LINES >= lines.count)
            words_add(&last, lines.items[i]);
    }
    if (ours.count)
        return words_join(&ours, "\n");
    return last.count ? words_join(&last, "\n")
                      : format("the target ended with %s", process_status_text(status));
}

struct call {
    const char *output, *log;
    pid_t pid;
};

static struct call start(const struct worker *worker, const char *const *arguments)
{
    struct words argv = {0};
    words_add(&argv, build_variant(worker->build, worker->sanitizer));
    words_add_all(&argv, arguments);
    struct call call = {.output = scratch_path(format("%s.out", *arguments)),
                        .log = scratch_path("worker-log")};
    call.pid = process_start(&(struct process){
        .argv = argv.items, .output = call.output, .errors = call.log, .own_group = true});
    return call;
}

/* Waits for a mode that runs many executions; an interrupt cuts it short too. */
static int wait_at_most(const struct call *call, double seconds)
{
    double deadline = seconds_now() + seconds;
    while (seconds_now() < deadline && !interrupted()) {
        int status = process_wait(call->pid, POLL_SECONDS);
        if (status != PROCESS_RUNNING)
            return status;
        cap_file(call->output);
        cap_file(call->log);
    }
    process_kill(call->pid);
    return PROCESS_TIMED_OUT;
}

/* Waits for a mode that runs one execution. Time is counted in polls and in CPU seconds, so that
 * neither a busy machine nor a suspended one looks like a hang. */
static int wait_for_one(const struct call *call)
{
    for (unsigned polls = 0; polls < BLOCKED_SECONDS / POLL_SECONDS; polls++) {
        int status = process_wait(call->pid, POLL_SECONDS);
        if (status != PROCESS_RUNNING)
            return status;
        if (process_cpu_seconds(call->pid) > HANG_CPU_SECONDS)
            break;
        cap_file(call->output);
        cap_file(call->log);
    }
    process_kill(call->pid);
    return PROCESS_TIMED_OUT;
}

void worker_check_adapter(const struct worker *worker)
{
    struct call call = start(worker, LIST("linfuzz:describe"));
    int status = wait_for_one(&call);
    if (status != STATUS_OK)
        die("%s", worker_complaint(call.log, status));
}

/* The report of a worker that could not write its own. */
static json_t *report_of_silence(const struct worker *worker, const struct call *call, int status)
{
    enum finding_kind kind = FINDING_CRASH;
    const char *message =
        format("The target ended the process with %s.", process_status_text(status));
    if (status == PROCESS_TIMED_OUT) { /* The runtime catches the target's own loops. */
        kind = FINDING_NONE;
        message =
            "The execution never ended, and is stuck outside the code that linfuzz schedules.";
    } else if (status == STATUS_UNKNOWN) {
        kind = FINDING_NONE;
        message = worker_complaint(call->log, status);
    }
    json_t *report = report_new("fuzz", target_label(&worker->build->target),
                                kind == FINDING_NONE ? VERDICT_UNKNOWN : VERDICT_FINDING, kind);
    json_object_set_new(report, "message", report_string(message));
    json_object_set_new(report, "sanitizer", json_string(worker->sanitizer));
    json_object_set_new(report, "signature",
                        json_stringn(digest_bytes(message, strlen(message)), 16));
    if (kind == FINDING_CRASH && *read_file(call->log, NULL))
        json_object_set_new(report, "sanitizer_report",
                            report_string(worker_complaint(call->log, status)));
    return report;
}

static const char *text_of(const json_t *report, const char *key)
{
    const char *text = json_string_value(json_object_get(report, key));
    return text ? text : "";
}

struct outcome worker_run(const struct worker *worker, const char *input)
{
    const char *report_path = scratch_path("report.json");
    unlink(report_path);
    struct call call =
        start(worker, LIST("linfuzz:run", path_absolute(input), "--report", report_path));
    int status = wait_for_one(&call);
    if (status == STATUS_BAD_INPUT)
        die("%s", worker_complaint(call.log, status));

    char error[REPORT_ERROR_SIZE];
    struct outcome outcome = {.report = report_load(report_path, error), .output = call.output};
    outcome.killed = !outcome.report;
    if (outcome.killed) {
        outcome.report = report_of_silence(worker, &call, status);
        worker_check_adapter(worker); /* A worker that cannot even start is no finding. */
    }
    report_symbolize(outcome.report, build_variant(worker->build, worker->sanitizer));
    while (outcome.verdict < VERDICT_UNKNOWN &&
           !equal(verdict_name(outcome.verdict), text_of(outcome.report, "verdict")))
        outcome.verdict++;
    outcome.kind = finding_kind_named(text_of(outcome.report, "kind"));
    outcome.message = text_of(outcome.report, "message");
    outcome.signature = text_of(outcome.report, "signature");
    return outcome;
}

const char *worker_shrink(const struct worker *worker, const char *input, double seconds)
{
    const char *output = fresh_path("shrunk");
    struct call call =
        start(worker, LIST("linfuzz:shrink", path_absolute(input), "--output", output));
    wait_at_most(&call, seconds);
    return is_file(output) ? output : NULL;
}

const char *worker_salvage(const struct worker *worker, const char *status_file)
{
    const char *output = fresh_path("salvaged");
    struct call call = start(worker, LIST("linfuzz:salvage", status_file, "--output", output));
    wait_for_one(&call);
    return is_file(output) ? output : NULL;
}

static const char *write_list(const char *const *paths, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += strlen(paths[i]) + 1;
    char *list = allocated(malloc(size + 1)), *end = list;
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, paths[i]) + 1;
    const char *path = scratch_path("list");
    write_file(path, list, size);
    free(list);
    return path;
}

struct words worker_features(const struct worker *worker, const char *const *inputs, size_t count)
{
    const char *output = scratch_path("features");
    write_text(output, "");
    struct call call =
        start(worker, LIST("linfuzz:features", write_list(inputs, count), "--output", output));
    int status;
    for (size_t size = 0; (status = process_wait(call.pid, STALL_SECONDS)) == PROCESS_RUNNING;) {
        if (file_size(output) == size) {
            process_kill(call.pid);
            break;
        }
        size = file_size(output);
    }
    if (status == STATUS_BAD_INPUT)
        die("%s", worker_complaint(call.log, status));
    char *text = read_file(output, NULL), *last = strrchr(text, '\n');
    *(last ? last : text) = '\0'; /* Drops a line that was cut off. */
    struct words lines = words_split(text, "\n");
    free(text);
    return lines;
}

struct rescheduled worker_reschedule(const struct worker *worker, const char *input,
                                     uint64_t executions, double seconds)
{
    const char *output = fresh_path("rescheduled"), *status_file;
    const struct worker_status *counters = status_create(&status_file);
    struct call call = start(worker, LIST("linfuzz:reschedule", path_absolute(input), "--output",
                                          output, "--executions", format("%" PRIu64, executions),
                                          "--status", status_file));
    int status = wait_at_most(&call, seconds);
    if (status == STATUS_BAD_INPUT)
        die("%s", worker_complaint(call.log, status));
    struct rescheduled result = {.input = is_file(output) ? output : NULL,
                                 .executions = counters->executions,
                                 .complete = status == STATUS_OK};
    if (!result.input && !result.complete) { /* Its last execution may have crashed or hung. */
        const char *last = worker_salvage(worker, status_file);
        if (last && worker_run(worker, last).verdict != VERDICT_OK)
            result.input = last;
    }
    status_release(counters, status_file);
    return result;
}
