/* Each job is one core, which a fast searcher and a TSan one take in turns. The fast one goes
 * first, since it finds most bugs before TSan would have started. */
#include "cli/search.h"

#include "cli/afl.h"
#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/progress.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#define FAST_TURN_SECONDS 0.5
#define TSAN_TURN_SECONDS 0.25
#define LONGEST_DOZE_SECONDS 0.05

/* Under --executions, TSan runs one in this many. */
enum { TSAN_SHARE = 8, MOST_UNEXPLAINED_ENDS = 3 };

struct member {
    struct searcher searcher;
    uint64_t counted;
    double still_seconds; /* Of its own running time, since `counted` last changed. */
    bool has_found;       /* Since its last start. */
};

struct job {
    struct member *members; /* One or two. */
    size_t turn;
    double turn_seconds;
};

struct search {
    const struct search_plan *plan;
    struct triage *triage;
    struct member *members;
    struct job *jobs;
    size_t count, per_job;

    double first_execution; /* Search time runs from here. */
    double idle_seconds;    /* Spent since then with all paused, on linking and on findings. */
    bool tsan_linked;
    struct progress progress;
    struct progress at_finding; /* As it stood at the first finding. */
    unsigned unexplained_ends;
    bool over;
};

static uint64_t share(uint64_t total, uint64_t parts, uint64_t index)
{
    return total / parts + (index < total % parts);
}

static void prepare_member(struct search *search, size_t index, const char *pending)
{
    const struct search_plan *plan = search->plan;
    bool second = index % search->per_job;
    uint64_t limit = share(plan->executions, plan->jobs, index / search->per_job);
    if (search->per_job == 2)
        limit = second ? limit / TSAN_SHARE : limit - limit / TSAN_SHARE;
    const char *sanitizer = second ? "thread" : "none";
    search->members[index].searcher = (struct searcher){
        .settings = &plan->settings,
        .worker = {plan->settings.build, plan->sanitizer ? plan->sanitizer : sanitizer},
        .seed = plan->seed + index * UINT64_C(0x9E3779B97F4A7C15),
        .limit = limit,
        .found = format("%s/%zu", pending, index),
        .state = plan->executions && !limit ? SEARCHER_DONE : SEARCHER_IDLE,
    };
}

static void prepare(struct search *search)
{
    const char *pending = pending_folder(search->triage->out);
    search->per_job = search->plan->sanitizer ? 1 : 2;
    search->count = search->plan->jobs * search->per_job;
    search->members = allocated(calloc(search->count, sizeof *search->members));
    search->jobs = allocated(calloc(search->plan->jobs, sizeof *search->jobs));
    for (size_t i = 0; i < search->count; i++) {
        prepare_member(search, i, pending);
        if (i % search->per_job == 0)
            search->jobs[i / search->per_job].members = &search->members[i];
    }
}

static uint64_t greater(uint64_t a, uint64_t b) { return a > b ? a : b; }

static void measure(struct search *search)
{
    struct progress *progress = &search->progress;
    progress->executions = 0;
    progress->findings = search->triage->count;
    double last_end = 0;
    bool running = false;
    for (size_t i = 0; i < search->count; i++) {
        const struct searcher *searcher = &search->members[i].searcher;
        progress->executions += searcher_executions(searcher);
        const struct worker_status *status = searcher->status;
        if (!searcher_has_begun(searcher))
            continue;
        search->first_execution = fmin(search->first_execution, (double)status->started_ns / 1e9);
        last_end = fmax(last_end, (double)status->finished_ns / 1e9);
        running |= !status->finished_ns && searcher->state == SEARCHER_RUNNING;
        progress->edges = greater(progress->edges, status->edges);
        progress->features = greater(progress->features, status->features);
        progress->corpus_size = greater(progress->corpus_size, status->corpus_size);
    }
    double end = running ? seconds_now() : last_end;
    progress->seconds =
        fmax(progress->seconds, end - search->first_execution - search->idle_seconds);
}

static void pause_all(struct search *search)
{
    for (size_t i = 0; i < search->count; i++)
        searcher_pause(&search->members[i].searcher);
    progress_clear();
}

static void keep_unrepeatable(struct search *search, const char *input)
{
    const char *path = format("%s/unrepeatable-%.8s", search->triage->out, digest_file(input));
    copy_file(input, path);
    search->triage->undecided =
        format("An input failed in the search but passes on its own, so the target keeps state "
               "that linfuzz cannot reset, such as a prebuilt library's. It is saved as %s",
               path);
}

static enum verdict judge(struct search *search, struct member *member, const char *input)
{
    measure(search);
    pause_all(search);
    if (!search->triage->count)
        search->at_finding = search->progress;
    double start = seconds_now();
    enum verdict verdict = triage_input(search->triage, &member->searcher.worker, input).verdict;
    search->idle_seconds += seconds_now() - start;
    member->has_found |= verdict != VERDICT_OK;
    search->over |= verdict == VERDICT_UNKNOWN ||
                    (verdict == VERDICT_FINDING && !search->plan->settings.keep_going);
    return verdict;
}

static void collect_inputs(struct search *search, struct member *member)
{
    struct words inputs = searcher_inputs(&member->searcher);
    for (size_t i = 0; i < inputs.count; i++) {
        /* What afl-fuzz saves may be no more than a pause that it took for a hang. */
        bool from_runtime = path_within(inputs.items[i], member->searcher.found);
        if (search->triage->count && !search->plan->settings.keep_going)
            finding_keep_input(search->triage->findings, inputs.items[i]);
        else if (judge(search, member, inputs.items[i]) == VERDICT_OK && from_runtime)
            keep_unrepeatable(search, inputs.items[i]);
        unlink(inputs.items[i]);
    }
}

/* A searcher has ended without a failing input to show for it. */
static void salvage(struct search *search, struct member *member, int status)
{
    const struct searcher *searcher = &member->searcher;
    const char *complaint = worker_complaint(searcher->log, status);
    const char *input = searcher_has_begun(searcher)
                            ? worker_salvage(&searcher->worker, searcher->status_file)
                            : NULL;
    if (input && judge(search, member, input) != VERDICT_OK)
        return;
    progress_clear();
    if (status == STATUS_BAD_INPUT || !searcher_has_begun(searcher))
        die("%s", complaint);
    if (status == STATUS_UNKNOWN || ++search->unexplained_ends >= MOST_UNEXPLAINED_ENDS) {
        search->triage->undecided = complaint;
        search->over = true;
    } else if (status == STATUS_FINDING && input) {
        keep_unrepeatable(search, input);
    } else if (!search->over) {
        note("A worker ended with %s on an input that passes; starting another.",
             process_status_text(status));
    }
}

static void handle_end(struct search *search, struct member *member, int status, bool asked)
{
    struct searcher *searcher = &member->searcher;
    searcher->state = SEARCHER_DONE;
    measure(search);
    uint64_t executions = searcher_executions(searcher);
    collect_inputs(search, member);
    bool spent = searcher->limit && executions >= searcher->limit;
    bool orderly =
        (status == STATUS_OK && (asked || spent)) ||
        (status == STATUS_UNKNOWN && searcher->status->undecided && (asked || spent)) ||
        (asked && (status == PROCESS_SIGNALLED + SIGTERM || !searcher_has_begun(searcher)));
    bool settled = search->over && (search->triage->count || search->triage->undecided);
    if (!orderly && !settled && !(member->has_found && status == STATUS_FINDING))
        salvage(search, member, status);
    searcher_reset(searcher);
    *member = (struct member){.searcher = *searcher};
}

static void watch(struct search *search, struct member *member, double tick)
{
    struct searcher *searcher = &member->searcher;
    int status = process_wait(searcher->pid, 0);
    if (status != PROCESS_RUNNING) {
        handle_end(search, member, status, false);
        return;
    }
    uint64_t executions = searcher_executions(searcher);
    uint64_t signs_of_life = executions + (searcher->status ? searcher->status->heartbeat : 0);
    member->still_seconds = signs_of_life == member->counted ? member->still_seconds + tick : 0;
    member->counted = signs_of_life;
    cap_file(searcher->log);
    if (member->still_seconds > STALL_SECONDS) {
        process_kill(searcher->pid);
        handle_end(search, member, PROCESS_TIMED_OUT, false);
    } else if (searcher->limit && executions >= searcher->limit) {
        searcher_ask_to_stop(searcher);
        handle_end(search, member, searcher_reap(searcher), true);
    } else if (searcher_has_found(searcher)) {
        collect_inputs(search, member);
    }
}

/* The member whose turn it is, or NULL once all of the job's are done. */
static struct member *take_turn(const struct search *search, struct job *job, double tick)
{
    /* A bound on executions alone makes a run repeatable, so the clock must not steer it. */
    bool timed = !search->plan->executions || search->plan->seconds > 0;
    struct member *current = &job->members[job->turn];
    struct member *other = &job->members[(job->turn + 1) % search->per_job];
    if (searcher_has_begun(&current->searcher)) /* Starting up is no part of a turn. */
        job->turn_seconds += tick;
    double turn = job->turn ? TSAN_TURN_SECONDS : FAST_TURN_SECONDS;
    if (search->plan->seconds > 0) /* However short the search, both builds get to run. */
        turn *= fmin(1, search->plan->seconds);
    bool expired = timed && job->turn_seconds >= turn;
    if (other != current && other->searcher.state != SEARCHER_DONE &&
        (expired || current->searcher.state == SEARCHER_DONE)) {
        searcher_pause(&current->searcher);
        *job = (struct job){.members = job->members, .turn = !job->turn};
        current = other;
    }
    return current->searcher.state == SEARCHER_DONE ? NULL : current;
}

/* The TSan build is linked at its first turn, and that is not search time. */
static void resume(struct search *search, struct member *member)
{
    struct searcher *searcher = &member->searcher;
    if (!search->tsan_linked && (size_t)(member - search->members) % search->per_job) {
        measure(search);
        pause_all(search);
        double start = seconds_now();
        searcher_executable(searcher);
        search->idle_seconds += seconds_now() - start;
        search->tsan_linked = true;
    }
    searcher_resume(searcher);
}

static bool out_of_time(const struct search *search)
{
    return search->plan->seconds > 0 &&
           seconds_now() - search->first_execution - search->idle_seconds >= search->plan->seconds;
}

/* Briefly at first, to see an early finding soon, and then ever longer. Returns the time that
 * passed, but so little of a suspension that it does not look like a stall. */
static double doze(double age)
{
    double start = seconds_now();
    usleep((useconds_t)(1e6 * fmin(0.001 + age / 20, LONGEST_DOZE_SECONDS)));
    return fmin(seconds_now() - start, FAST_TURN_SECONDS);
}

static void supervise(struct search *search)
{
    searcher_executable(&search->members[0].searcher);
    double began = seconds_now();
    for (double tick = 0; !search->over && !interrupted() && !out_of_time(search);) {
        bool busy = false;
        for (size_t i = 0; i < search->plan->jobs && !search->over; i++) {
            struct member *member = take_turn(search, &search->jobs[i], tick);
            if (!member)
                continue;
            busy = true;
            resume(search, member);
            watch(search, member, tick);
        }
        if (!busy || search->over)
            break;
        measure(search);
        progress_show(&search->progress);
        tick = doze(seconds_now() - began);
    }
}

static void stop_all(struct search *search)
{
    search->over = true;
    int *statuses = allocated(calloc(search->count, sizeof *statuses));
    for (size_t i = 0; i < search->count; i++)
        if (search->members[i].searcher.status)
            searcher_ask_to_stop(&search->members[i].searcher);
    for (size_t i = 0; i < search->count; i++) {
        struct searcher *searcher = &search->members[i].searcher;
        if (searcher->status)
            statuses[i] = searcher_reap(searcher);
        searcher->state = SEARCHER_DONE;
    }
    for (size_t i = 0; i < search->count; i++)
        if (search->members[i].searcher.status)
            handle_end(search, &search->members[i], statuses[i], true);
    free(statuses);
    progress_clear();
}

static json_t *figures(struct search *search)
{
    const struct progress *progress = &search->progress;
    json_t *extra =
        json_pack("{sI sI sI}", "edges", (json_int_t)progress->edges, "features",
                  (json_int_t)progress->features, "corpus_size", (json_int_t)progress->corpus_size);
    uint64_t undecided = 0, under_tsan = 0;
    double stability = INFINITY;
    for (size_t i = 0; i < search->count; i++) {
        const struct searcher *searcher = &search->members[i].searcher;
        undecided += searcher->earlier_undecided;
        if (equal(searcher->worker.sanitizer, "thread"))
            under_tsan += searcher_executions(searcher);
        if (afl_stability(searcher) >= 0)
            stability = fmin(stability, afl_stability(searcher));
    }
    json_object_set_new(extra, "tsan_executions", json_integer((json_int_t)under_tsan));
    if (!isinf(stability)) {
        note("AFL++ stability: %.2f%%", stability);
        json_object_set_new(extra, "stability", json_real(stability));
    }
    if (undecided && !search->triage->undecided)
        search->triage->undecided =
            format("The checker ran out of budget in %" PRIu64 " executions.", undecided);
    return extra;
}

struct result search_run(const struct search_plan *plan, struct triage *triage)
{
    struct search search = {.plan = plan, .triage = triage, .first_execution = INFINITY};
    prepare(&search);
    supervise(&search);
    stop_all(&search);

    bool cut_short = triage->count && !plan->settings.keep_going;
    const struct progress *progress = cut_short ? &search.at_finding : &search.progress;
    struct result result = {.executions = progress->executions,
                            .seconds = progress->seconds,
                            .extra = figures(&search)};
    triage_conclude(triage, &result);
    free(search.members);
    free(search.jobs);
    return result;
}
