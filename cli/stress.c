#include "cli/chaos.h"
#include "cli/command.h"
#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/finding.h"
#include "cli/library.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "cli/result.h"
#include "cli/rr.h"
#include "cli/stored.h"
#include "include/linfuzz.h"
#include "stress/limits.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>

#define REPRODUCE_SECONDS "5"
#define REPRODUCE_EXECUTIONS "1000000"
#define INTERRUPT_POLL_SECONDS 0.1

enum { SIGNATURE_DIGITS = 16 };

extern const struct command stress_command;

struct stress_settings {
    struct words operands;
    const char *sanitizer, *out;
    double seconds, patience;
    uint64_t seed, threads, rounds, operations, lifetime;
    bool no_reproduce, rr;
    const char *trace; /* With `rr`, where the runner is recorded. */
};

static struct build build_for_stress(const struct target *target,
                                     const struct stress_settings *settings)
{
    struct words flags = {0};
    if (equal(settings->sanitizer, "thread"))
        words_add(&flags, "-fsanitize=thread");
    if (settings->threads > LINFUZZ_MAX_THREADS)
        WORDS_ADD(&flags, "-ULINFUZZ_MAX_THREADS",
                  format("-DLINFUZZ_MAX_THREADS=%" PRIu64, settings->threads));
    return build_native(target, flags.items);
}

/* As under `fuzz`, liburcu's flavours need no -l. */
static const char *link_runner(const struct build *build, const struct stress_settings *settings)
{
    struct words before = {0};
    words_add(&before, library_file("stress.o"));
    if (equal(settings->sanitizer, "thread"))
        words_add(&before, "-fsanitize=thread");
    const char *const *after =
        LIST("-Wl,--as-needed", "-lurcu-memb", "-lurcu-mb", "-lurcu-qsbr", "-lurcu-signal",
             "-lurcu-bp", "-lurcu-common", "-latomic", "-lm");
    /* On some machines rr replays only static executables. */
    const char *linked = settings->rr && !equal(settings->sanitizer, "thread")
                             ? build_try_link(build, LIST("-static", before.items[0]), after)
                             : NULL;
    return linked ? linked : build_link(build, before.items, after);
}

static void add_number(struct words *argv, const char *option, uint64_t number)
{
    if (number)
        WORDS_ADD(argv, option, format("%" PRIu64, number));
}

/* The options that the runner and this command spell alike, and that shape the workload. */
static void add_workload(struct words *argv, const struct stress_settings *settings)
{
    WORDS_ADD(argv, "--seed", format("%" PRIu64, settings->seed));
    add_number(argv, "--threads", settings->threads);
    add_number(argv, "--lifetime", settings->lifetime);
    if (settings->patience > 0)
        WORDS_ADD(argv, "--patience", format("%g", settings->patience));
}

/* Returns the runner's report, which it writes into `folder`. */
static json_t *run_runner(const char *runner, const struct stress_settings *settings,
                          const char *folder)
{
    struct words argv = settings->rr ? rr_record_command(settings->trace, true) : (struct words){0};
    WORDS_ADD(&argv, runner, "--out", folder, "--seconds", format("%g", settings->seconds));
    if (settings->rr)
        words_add(&argv, "--announce");
    add_workload(&argv, settings);
    add_number(&argv, "--rounds", settings->rounds);
    add_number(&argv, "--operations", settings->operations);
    make_folders(folder);

    /* A signal would end rr with no report, so its short recording is left to finish. */
    pid_t pid = process_start(&(struct process){.argv = argv.items, .own_group = settings->rr});
    int status;
    while ((status = process_wait(pid, INTERRUPT_POLL_SECONDS)) == PROCESS_RUNNING)
        if (interrupted() && !settings->rr)
            kill(pid, SIGTERM);
    if (is_file(path_join(folder, "error")))
        die("%s", read_file(path_join(folder, "error"), NULL));
    char error[REPORT_ERROR_SIZE];
    json_t *report = report_load(path_join(folder, "report.json"), error);
    if (!report)
        die("the stress runner ended with %s outside any operation. It runs the target's "
            "constructors and a LINFUZZ_MODEL's model: look there",
            process_status_text(status));
    report_symbolize(report, runner);
    return report;
}

/* In a process of its own, since a target that the fuzzer cannot run must not cost the finding.
 * Returns the fuzzer's result. */
static json_t *hand_to_fuzzer(const struct stress_settings *settings, const char *seeds)
{
    struct words argv = {0};
    WORDS_ADD(&argv, own_path(), "fuzz", "--json", "--seeds", seeds, "--out", settings->out,
              "--corpus", scratch_path("corpus"), "--time", REPRODUCE_SECONDS, "--executions",
              REPRODUCE_EXECUTIONS, "--seed", format("%" PRIu64, settings->seed));
    words_add_all(&argv, settings->operands.items);
    const char *printed = process_capture(
        &(struct process){.argv = argv.items, .errors = scratch_path("fuzz.log")}, NULL);
    return json_loads(printed, 0, NULL);
}

static void reproduce(const struct stress_settings *settings, const char *seeds,
                      struct result *result)
{
    note("Handing the failing part to the fuzzer, for a run that repeats.");
    json_t *fuzzed = hand_to_fuzzer(settings, seeds);
    const char *folder = stored_text_at(fuzzed, "finding");
    if (folder) {
        note("The fuzzer has a finding that repeats (%s):\n  %s replay %s",
             stored_text_at(fuzzed, "kind"), shell_quote(program_name), shell_quote(folder));
        json_object_set_new(result->extra, "reproducer", report_string(folder));
    } else {
        note("The fuzzer found nothing at once. To let it search for longer:\n"
             "  %s fuzz %s --seeds %s",
             shell_quote(program_name), words_quote(&settings->operands), shell_quote(seeds));
    }
}

/* The innermost source line of each stack, or the message without its keys and addresses. */
static void add_signature(json_t *report)
{
    const json_t *stacks = json_object_get(report, "stacks");
    struct words cause = {0};
    for (size_t i = 0; i < json_array_size(stacks); i++) {
        const json_t *frames = json_object_get(json_array_get(stacks, i), "frames");
        for (size_t j = 0; j < json_array_size(frames); j++) {
            const json_t *frame = json_array_get(frames, j);
            json_int_t line = json_integer_value(json_object_get(frame, "line"));
            const char *place = format("%s:%lld", stored_text_at(frame, "function") ?: "", line);
            if (line && !words_contain(&cause, place))
                words_add(&cause, place);
            if (line)
                break;
        }
    }
    if (cause.count)
        words_sort(&cause);
    else
        cause = words_split(stored_text_at(report, "message") ?: "", "-0123456789");
    WORDS_ADD(&cause, stored_text_at(report, "kind"), stored_text_at(report, "target"));
    json_object_set_new(report, "signature", json_stringn(digest_words(&cause), SIGNATURE_DIGITS));
}

static struct finding save_finding(const struct stress_settings *settings,
                                   const struct build *build, json_t *report, const char *folder,
                                   struct result *result)
{
    if (!json_object_get(report, "signature"))
        add_signature(report);
    struct words again = {0};
    words_add(&again, "stress");
    words_add_all(&again, settings->operands.items);
    WORDS_ADD(&again, "--sanitizer", settings->sanitizer);
    add_workload(&again, settings);
    if (settings->rr)
        words_add(&again, "--rr");
    const char *history = path_join(folder, "history.jsonl");
    struct finding finding = finding_save(
        settings->out,
        &(struct finding_draft){report, build, .history = is_file(history) ? history : NULL,
                                .again = again.items});
    const char *seeds = path_join(finding.folder, "seeds");
    if (!is_folder(seeds))
        copy_tree(path_join(folder, "seeds"), seeds);
    finding_explain(&finding, report, REPORT_TRACE_SHORT);
    result->kind = finding.kind;
    result->finding = finding.folder;
    return finding;
}

static uint64_t figure(const struct result *result, const char *name)
{
    return (uint64_t)json_integer_value(json_object_get(result->extra, name));
}

static struct result result_of(const json_t *report)
{
    const char *verdict = stored_text_at(report, "verdict");
    struct result result = {.verdict = VERDICT_UNKNOWN,
                            .extra = json_deep_copy(json_object_get(report, "stress"))};
    if (!equal(verdict, verdict_name(VERDICT_UNKNOWN)))
        result.verdict = equal(verdict, verdict_name(VERDICT_OK)) ? VERDICT_OK : VERDICT_FINDING;
    result.message = stored_text_at(report, "message");
    result.executions = figure(&result, "rounds");
    result.seconds = json_number_value(json_object_get(result.extra, "seconds"));
    return result;
}

/* Takes what `result` has used out of the bounds in `next`; false once one is spent. */
static bool has_budget_left(const struct stress_settings *settings, const struct result *result,
                            struct stress_settings *next)
{
    uint64_t operations = figure(result, "operations");
    if (settings->seconds > 0)
        next->seconds = fmin(CHAOS_RECORDING_SECONDS, settings->seconds - result->seconds);
    next->rounds = settings->rounds ? settings->rounds - result->executions : 0;
    next->operations = settings->operations ? settings->operations - operations : 0;
    return next->seconds > 0 && !(settings->rounds && result->executions >= settings->rounds) &&
           !(settings->operations && operations >= settings->operations);
}

/* Records one short run after another, and leaves the last one's trace. */
static json_t *run_under_rr(const char *runner, const struct stress_settings *settings,
                            const char *folder)
{
    struct stress_settings next = *settings;
    struct result result = {0};
    json_t *report = NULL;
    next.seconds = CHAOS_RECORDING_SECONDS;
    while (has_budget_left(settings, &result, &next) &&
           (!report || (result.verdict == VERDICT_OK && !interrupted()))) {
        remove_tree(settings->trace);
        remove_tree(folder);
        json_t *earlier = report;
        report = run_runner(runner, &next, folder);
        chaos_add_effort(report, earlier);
        json_decref(earlier);
        result = result_of(report);
        next.seed++;
    }
    return report;
}

static void summarize(const struct result *result, const json_t *report)
{
    uint64_t operations = figure(result, "operations");
    const char *effort =
        format("%s%s round%s on %" PRIu64 " threads in %.2f s",
               operations ? format("%s operations in ", short_count((double)operations).text) : "",
               short_count((double)result->executions).text, result->executions == 1 ? "" : "s",
               figure(result, "threads"), result->seconds);
    if (result->verdict == VERDICT_FINDING) {
        note("Found after %s: %s", effort, result->finding);
    } else if (result->verdict == VERDICT_UNKNOWN) {
        if (json_object_get(report, "stacks"))
            finding_explain(NULL, report, REPORT_TRACE_SHORT);
        note("Undecided after %s: %s.", effort, result->message);
    } else {
        note("No finding after %s.", effort);
        struct words notes = stored_words_at(report, "notes");
        for (size_t i = 0; i < notes.count; i++)
            note("%s", notes.items[i]);
    }
}

static int stress(const struct stress_settings *settings)
{
    struct target target = target_resolve(&settings->operands);
    struct build build = build_for_stress(&target, settings);
    const char *runner = link_runner(&build, settings), *folder = scratch_path("stress");
    require_writable_folder(settings->out);

    catch_interrupts();
    bool bounded = settings->seconds > 0 || settings->rounds || settings->operations;
    note("Stressing %s %s, seed %" PRIu64 "%s.", target_label(&target),
         equal(settings->sanitizer, "thread") ? "under TSan" : "natively", settings->seed,
         bounded ? "" : ", until Ctrl-C");
    json_t *report = (settings->rr ? run_under_rr : run_runner)(runner, settings, folder);
    struct result result = result_of(report);
    if (result.verdict == VERDICT_FINDING) {
        struct finding finding = save_finding(settings, &build, report, folder, &result);
        const char *trace = settings->rr ? chaos_keep_trace(&finding, settings->trace) : NULL;
        if (trace)
            json_object_set_new(result.extra, "trace", report_string(trace));
    }
    summarize(&result, report);
    if (result.finding && !settings->no_reproduce && !interrupted())
        reproduce(settings, path_join(result.finding, "seeds"), &result);
    return result_finish(&result);
}

static int run_stress(int argc, char **argv)
{
    struct stress_settings settings = {.sanitizer = "none", .out = DEFAULT_OUT, .seed = NO_SEED};
    const struct command_option options[] = {
        {"time", "SECONDS", "stop after this long (default: at a finding or Ctrl-C)",
         .seconds = &settings.seconds},
        {"operations", "N", "stop once N operations have been judged",
         .number = &settings.operations, .min = 1, .max = INT64_MAX},
        {"rounds", "N", "stop after N rounds", .number = &settings.rounds, .min = 1,
         .max = INT64_MAX},
        {"threads", "N", "threads to run, cores or not (default: 4)", .number = &settings.threads,
         .min = 1, .max = STRESS_MAX_THREADS},
        {"sanitizer", "thread|none", "run under TSan, or natively (default: none)",
         .text = &settings.sanitizer},
        {"seed", "N", "the seed of the workloads (default: a new one)", .number = &settings.seed,
         .max = INT64_MAX},
        {"lifetime", "N", "operations on each structure (default: varied)",
         .number = &settings.lifetime, .min = STRESS_MIN_LIFETIME, .max = UINT32_MAX},
        {"patience", "SECONDS", "how long without progress is a hang (default: 3)",
         .seconds = &settings.patience},
        {"out", "DIR", "where findings go (default: " DEFAULT_OUT ")", .text = &settings.out},
        {"rr", NULL, "run in rr's chaos mode, and keep the trace of a failure",
         .flag = &settings.rr},
        {"no-reproduce", NULL, "do not hand a finding to the fuzzer",
         .flag = &settings.no_reproduce},
        {0},
    };
    settings.operands = parse_options(&stress_command, options, argc, argv);
    if (settings.seed == NO_SEED)
        settings.seed = random_seed();
    if (settings.rr) {
        rr_require();
        require_writable_folder(settings.out);
        settings.trace = path_absolute(path_join(stage_folder(settings.out), "trace"));
        if (settings.patience == 0)
            settings.patience = CHAOS_PATIENCE_SECONDS;
    }
    return stress(&settings);
}

const struct command stress_command = {
    .name = "stress",
    .operands = "TARGET",
    .summary = "run on real threads, under the same oracles",
    .description =
        "Run the target on real threads, with the real liburcu and the hardware's own\n"
        "memory ordering. A finding keeps its history, and the failing part goes to the\n"
        "fuzzer, which looks for a run that repeats.",
    .examples = "linfuzz stress efrb_bst --time 60\n"
                "linfuzz stress adapter.c my_queue.c --threads 32 --sanitizer thread --time 10m",
    .takes_target = true,
    .run = run_stress,
};
