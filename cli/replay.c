#include "cli/catalog.h"
#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "cli/triage.h"

#include <stdlib.h>

enum { FAST_SCHEDULES = 200000, TSAN_SCHEDULES = 30000 };

extern const struct command replay_command;

struct replay {
    const char *input, *sanitizer, *out;
    enum report_trace trace;
    bool saved_sources, exact;
    uint64_t schedules;
    double seconds;
};

static void print_target_output(const struct outcome *outcome)
{
    size_t size;
    char *output = read_file(outcome->output, &size);
    fwrite(output, 1, size, stderr);
    free(output);
}

static struct outcome run_once(const struct worker *worker, const char *input,
                               struct result *result)
{
    build_variant(worker->build, worker->sanitizer);
    double start = seconds_now();
    struct outcome outcome = worker_run(worker, input);
    result->seconds += seconds_now() - start;
    result->executions++;
    return outcome;
}

static int conclude(const struct replay *replay, const struct build *build,
                    const struct finding *finding, const char *input, const struct outcome *outcome,
                    struct result *result)
{
    print_target_output(outcome);
    struct finding saved;
    if (replay->out && outcome->verdict == VERDICT_FINDING) {
        saved = finding_save(replay->out,
                             &(struct finding_draft){outcome->report, build, .input = input});
        finding = &saved;
    }
    report_attach_sources(outcome->report, NULL, LIST(path_join(build->snapshot, "sources")));
    if (outcome->verdict != VERDICT_OK || !finding || replay->trace != REPORT_TRACE_SHORT)
        finding_explain(outcome->verdict == VERDICT_FINDING ? finding : NULL, outcome->report,
                        replay->trace);
    if (result->verdict == VERDICT_OK || outcome->verdict == VERDICT_FINDING)
        result->verdict = outcome->verdict;
    result->kind = outcome->kind;
    if (outcome->verdict != VERDICT_OK)
        result->message = outcome->message;
    if (outcome->verdict == VERDICT_FINDING) {
        result->finding = finding ? finding->folder : NULL;
        json_object_set_new(result->extra, "signature", json_string(outcome->signature));
    }
    return result_finish(result);
}

static int replay_input(const struct replay *replay, const struct words *operands)
{
    const char *input = copy_of_input(replay->input);
    struct target target = target_resolve(operands);
    struct build build = build_instrumented(&target);
    struct result result = {.extra = json_object()};
    struct worker worker = {&build, replay->sanitizer ? replay->sanitizer : "none"};
    struct outcome outcome = run_once(&worker, input, &result);
    bool maybe_race = outcome.verdict == VERDICT_OK ||
                      json_is_true(json_object_get(outcome.report, "plain_switches"));
    if (!replay->sanitizer && maybe_race) {
        struct outcome checked = run_once(&(struct worker){&build, "thread"}, input, &result);
        if (outcome.verdict == VERDICT_OK || checked.kind == FINDING_DATA_RACE)
            outcome = checked;
        result.executions = 1; /* The same schedule. */
    }
    return conclude(replay, &build, NULL, input, &outcome, &result);
}

static bool has_shifted(const struct finding *finding, const struct outcome *outcome)
{
    return !json_equal(json_object_get(finding->manifest, "schedule_digest"),
                       json_object_get(outcome->report, "schedule_digest"));
}

/* Searches the scenario's other schedules. Returns a failing input, and then sets `outcome`. */
static const char *reschedule(const struct replay *replay, const struct worker *worker,
                              const char *input, struct outcome *outcome, struct result *result)
{
    uint64_t schedules = equal(worker->sanitizer, "none") ? FAST_SCHEDULES : TSAN_SCHEDULES;
    double start = seconds_now();
    struct rescheduled search = worker_reschedule(
        worker, input, replay->schedules ? replay->schedules : schedules, replay->seconds);
    result->seconds += seconds_now() - start;
    result->executions += search.executions;
    json_object_set_new(result->extra, "rescheduled", json_true());
    const char *count = format("%s", short_count((double)search.executions).text);
    if (search.input) {
        note("Not fixed: another schedule of the same operations fails, after %s tries.", count);
        *outcome = worker_run(worker, search.input);
    } else if (search.complete) {
        note("Fixed, as far as %s schedules of the same operations show.", count);
    } else {
        result->verdict = VERDICT_UNKNOWN;
        result->message =
            format("The search was cut short after %s schedules, none failing.", count);
        note("%s", result->message);
    }
    return search.input;
}

static int replay_history(const struct finding *finding, const struct replay *replay)
{
    note("%s is a recorded history, with no schedule to run; this is its report.", finding->folder);
    finding_explain(finding, finding_report(finding), replay->trace);
    return result_finish(&(struct result){
        .verdict = VERDICT_FINDING, .kind = finding->kind, .finding = finding->folder});
}

static int replay_finding(const struct replay *replay, const struct words *operands)
{
    struct finding finding = finding_open(operands->items[0]);
    struct words others = {0};
    words_add_all(&others, operands->items + 1);
    if (others.count && replay->saved_sources)
        die("--saved-sources and a TARGET contradict each other");
    if (!finding.input)
        return replay_history(&finding, replay);
    enum finding_sources sources = replay->saved_sources ? SOURCES_SAVED : SOURCES_CURRENT;
    struct target target =
        others.count ? target_resolve(&others) : finding_target(&finding, sources);
    struct build build = build_instrumented(&target);
    struct worker worker = {&build, replay->sanitizer ? replay->sanitizer : finding.sanitizer};
    struct result result = {.extra = json_object()};
    struct outcome outcome = run_once(&worker, finding.input, &result);

    bool shifted = has_shifted(&finding, &outcome);
    json_object_set_new(result.extra, "shifted", json_boolean(shifted));
    if (shifted)
        note("The code has changed since the finding, and its schedule has shifted.");
    if (outcome.verdict == VERDICT_FINDING && outcome.kind != finding.kind)
        note("The input now fails in another way; it was %s.", finding_kind_name(finding.kind));

    const char *input = finding.input;
    if (outcome.verdict == VERDICT_OK && replay->exact) {
        note("The stored input passes.");
    } else if (outcome.verdict == VERDICT_OK) {
        note("The stored input passes. Searching the other schedules of the same operations.");
        catch_interrupts();
        input = reschedule(replay, &worker, input, &outcome, &result);
    }
    return conclude(replay, &build, &finding, input, &outcome, &result);
}

static int run_replay(int argc, char **argv)
{
    struct replay replay = {.seconds = 120};
    const char *trace = "short";
    const struct command_option options[] = {
        {"input", "FILE", "run this input on TARGET", .text = &replay.input},
        {"trace", "short|calls|steps", "show every call, or every load, store and CAS too",
         .text = &trace},
        {"sanitizer", "thread|none", "the build (default: the finding's; both for --input)",
         .text = &replay.sanitizer},
        {"saved-sources", NULL, "build from the finding's copies, not the current files",
         .flag = &replay.saved_sources},
        {"exact", NULL, "if the input passes, search no other schedule", .flag = &replay.exact},
        {"executions", "N", "schedules to search if the input passes", .number = &replay.schedules,
         .min = 1, .max = INT64_MAX},
        {"time", "SECONDS", "give that search up after this long (default: 120)",
         .seconds = &replay.seconds},
        {"out", "DIR", "save what fails as a finding here", .text = &replay.out},
        {0},
    };
    struct words operands = parse_options(&replay_command, options, argc, argv);
    report_trace_named(trace, &replay.trace);
    if (replay.input)
        return replay_input(&replay, &operands);
    if (!operands.count)
        die("replay needs a FINDING, or a TARGET and --input FILE");
    const char *first = operands.items[0];
    if (!is_folder(first) && (*first == '-' || ends_with(first, ".c") || catalog_find(first)))
        die("replay takes a FINDING first; to run a TARGET, add --input FILE");
    return replay_finding(&replay, &operands);
}

const struct command replay_command = {
    .name = "replay",
    .operands = "FINDING [TARGET] | TARGET --input FILE",
    .summary = "run a finding or an input again, and explain it",
    .description =
        "Run a finding or an input again, and explain it. A finding is built from TARGET\n"
        "if that is given, else from your current files, or from its own copies if they\n"
        "are gone. If it now passes, the other schedules of its operations are searched,\n"
        "since an edit shifts a schedule.",
    .examples = "linfuzz replay linfuzz-out/linearizability-3fa91c\n"
                "linfuzz replay linfuzz-out/linearizability-3fa91c --trace steps\n"
                "linfuzz replay adapter.c my_queue.c --input corpus/5d41402a",
    .takes_target = true,
    .run = run_replay,
};
