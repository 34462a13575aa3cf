#include "cli/exploration.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "fuzz/engine/explore/bounds.h"

#include <inttypes.h>

#define POLL_SECONDS 0.02
/* Counted in polls, so that a suspended machine does not look like a stuck worker. */
#define STUCK_SECONDS 60.0

struct supervision {
    const struct exploration_plan *plan;
    const struct worker_status *counters;
    const char *status_file, *report, *found, *output, *log;
    bool stuck;
};

static void add_number(struct words *argv, const char *option, uint64_t number)
{
    WORDS_ADD(argv, option, format("%" PRIu64, number));
}

static pid_t start_worker(const struct supervision *watch)
{
    const struct exploration_plan *plan = watch->plan;
    struct words argv = {0};
    WORDS_ADD(&argv, build_variant(plan->worker.build, plan->worker.sanitizer), "linfuzz:explore",
              "--status", watch->status_file, "--report", watch->report, "--output", watch->found);
    add_number(&argv, "--max-threads", plan->threads);
    add_number(&argv, "--operations", plan->operations);
    add_number(&argv, "--keys", plan->keys);
    add_number(&argv, "--prefix", plan->prefix);
    add_number(&argv, "--preemptions", plan->preemptions);
    add_number(&argv, "--rare-events", plan->rare_events);
    add_number(&argv, "--executions", plan->executions);
    if (plan->plain)
        words_add(&argv, "--plain");
    if (plan->no_reduction)
        words_add(&argv, "--no-reduction");
    if (plan->input)
        words_add(&argv, path_absolute(plan->input));
    return process_start(&(struct process){
        .argv = argv.items, .output = watch->output, .errors = watch->log, .own_group = true});
}

static double seconds_searched(const struct worker_status *counters)
{
    double end = counters->finished_ns ? (double)counters->finished_ns / 1e9 : seconds_now();
    return counters->started_ns ? end - (double)counters->started_ns / 1e9 : 0;
}

/* The worker's files are whole at any moment, so it can simply be killed. */
static int await_worker(struct supervision *watch, pid_t pid)
{
    const struct worker_status *counters = watch->counters;
    uint64_t last_executions = 0;
    for (unsigned idle_polls = 0; !watch->stuck && !interrupted();) {
        int status = process_wait(pid, POLL_SECONDS);
        if (status != PROCESS_RUNNING)
            return status;
        struct progress progress = {.seconds = seconds_searched(counters),
                                    .executions = counters->executions,
                                    .counts_scenarios = true,
                                    .scenarios = counters->corpus_size};
        if (watch->plan->seconds > 0 && progress.seconds >= watch->plan->seconds)
            break;
        progress_show(&progress);
        idle_polls = progress.executions == last_executions ? idle_polls + 1 : 0;
        last_executions = progress.executions;
        watch->stuck = idle_polls > STUCK_SECONDS / POLL_SECONDS;
        cap_file(watch->output);
        cap_file(watch->log);
    }
    process_kill(pid);
    return PROCESS_TIMED_OUT;
}

static bool has_fault(const json_t *report, const char *name)
{
    const char *fault = json_string_value(json_object_get(report, "fault"));
    return fault && equal(fault, name);
}

static const char *why_cut_short(const struct supervision *watch, const json_t *report, int status)
{
    if (has_fault(report, "too-deep"))
        return format("An execution has more than %d steps. Bound the target's loops, or the "
                      "preemptions.",
                      MOST_EXPLORED_STEPS);
    if (has_fault(report, "diverged"))
        return "The target took different steps under the same schedule. It depends on something "
               "that linfuzz does not reset, such as a library's state or unset stack memory.";
    if (watch->counters->undecided)
        return "The checker gave up on some histories.";
    if (json_is_true(json_object_get(report, "complete")))
        return NULL;
    if (watch->stuck)
        return "An execution never ended.";
    if (status == PROCESS_TIMED_OUT)
        return interrupted() ? "The search was interrupted." : "The time ran out.";
    return status == STATUS_OK ? "The bound on executions was reached."
                               : worker_complaint(watch->log, status);
}

/* The input of an execution that took the worker with it. Its schedule is lost, but the scenario
 * may be enough. */
static const char *fatal_input(const struct supervision *watch)
{
    const char *input = worker_salvage(&watch->plan->worker, watch->status_file);
    return input && worker_run(&watch->plan->worker, input).verdict != VERDICT_OK ? input : NULL;
}

struct exploration exploration_run(const struct exploration_plan *plan)
{
    struct supervision watch = {.plan = plan,
                                .report = fresh_path("coverage"),
                                .found = fresh_path("found"),
                                .output = fresh_path("output"),
                                .log = fresh_path("log")};
    watch.counters = status_create(&watch.status_file);
    int status = await_worker(&watch, start_worker(&watch));
    progress_clear();
    if (status == STATUS_BAD_INPUT)
        die("%s", worker_complaint(watch.log, status));

    json_t *report = json_load_file(watch.report, 0, NULL);
    struct exploration exploration = {
        .report = report ? report : json_object(),
        .input = is_file(watch.found) ? watch.found : NULL,
        .cut_by = why_cut_short(&watch, report, status),
        .is_in_doubt = watch.counters->undecided || has_fault(report, "diverged"),
        .executions = watch.counters->executions,
        .scenarios = watch.counters->corpus_size,
        .seconds = seconds_searched(watch.counters),
    };
    bool died = watch.stuck || (status != PROCESS_TIMED_OUT && !watch.counters->finished_ns);
    if (died && !exploration.input)
        exploration.input = fatal_input(&watch);
    status_release(watch.counters, watch.status_file);
    return exploration;
}
