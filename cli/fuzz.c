#include "cli/afl.h"
#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "cli/search.h"
#include "include/linfuzz.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

extern const struct command fuzz_command;

struct tuning {
    const char *search;
    uint64_t depth, max_threads;
    bool no_features, no_mutator;
};

static struct words tuning_words(const struct tuning *tuning)
{
    struct words words = {0};
    if (tuning->depth && !(tuning->search && equal(tuning->search, "pct")))
        die("--depth goes with --search pct");
    if (tuning->search)
        WORDS_ADD(&words, "--search", tuning->search);
    if (tuning->depth)
        WORDS_ADD(&words, "--depth", format("%" PRIu64, tuning->depth));
    if (tuning->max_threads)
        WORDS_ADD(&words, "--max-threads", format("%" PRIu64, tuning->max_threads));
    if (tuning->no_features)
        words_add(&words, "--no-features");
    if (tuning->no_mutator)
        words_add(&words, "--no-mutator");
    return words;
}

static const char *new_corpus(const char *out, const struct target *target)
{
    const char *parent = path_join(out, "corpus");
    make_folders(parent);
    for (size_t number = 1;; number++) {
        const char *path = format("%s/%s-%zu", parent, target_file_label(target), number);
        if (mkdir(path, 0777) == 0)
            return path;
        if (errno != EEXIST)
            die("cannot make the folder %s: %m", path);
    }
}

static void announce(const struct search_plan *plan)
{
    const char *builds = "the fast build and TSan";
    if (plan->sanitizer)
        builds = equal(plan->sanitizer, "thread") ? "TSan" : "the fast build";
    note("Fuzzing %s with %s, seed %" PRIu64 "%s.", target_label(&plan->settings.build->target),
         builds, plan->seed, plan->seconds > 0 || plan->executions ? "" : ", until Ctrl-C");
}

static void summarize(const struct result *result, const struct triage *triage, const char *corpus)
{
    const char *effort =
        format("%s execution%s in %.*f s", short_count((double)result->executions).text,
               result->executions == 1 ? "" : "s", result->seconds < 1 ? 3 : 1, result->seconds);
    if (triage->count > 1)
        note("%zu findings after %s, in %s", triage->count, effort, triage->out);
    else if (triage->count)
        note("Found after %s: %s", effort, result->finding);
    else if (result->verdict == VERDICT_UNKNOWN)
        note("Undecided after %s: %s", effort, result->message);
    else
        note("No finding after %s. The corpus is in %s", effort, corpus);
}

static void check_plan(const struct search_plan *plan)
{
    const struct search_settings *settings = &plan->settings;
    if (settings->afl && settings->tuning.count)
        die("%s works with --engine libfuzzer only", settings->tuning.items[0]);
    if (settings->afl)
        afl_require();
    for (size_t i = 0; i < settings->seeds.count; i++)
        if (!is_folder(settings->seeds.items[i]))
            die("--seeds: there is no folder %s", settings->seeds.items[i]);
}

static int fuzz(const struct words *operands, struct search_plan plan, struct triage *triage)
{
    check_plan(&plan);
    struct target target = target_resolve(operands);
    if (plan.settings.corpus)
        require_writable_folder(plan.settings.corpus);
    struct build build = build_instrumented(&target);
    worker_check_adapter(&(struct worker){&build, plan.sanitizer ? plan.sanitizer : "none"});
    require_writable_folder(triage->out);
    plan.settings.build = &build;
    if (!plan.settings.corpus)
        plan.settings.corpus = new_corpus(triage->out, &target);
    if (plan.seed == NO_SEED)
        plan.seed = random_seed();

    catch_interrupts();
    announce(&plan);
    struct result result = search_run(&plan, triage);
    summarize(&result, triage, plan.settings.corpus);
    json_object_set_new(result.extra, "seed", json_integer((json_int_t)plan.seed));
    json_object_set_new(result.extra, "corpus", report_string(plan.settings.corpus));
    return result_finish(&result);
}

static int run_fuzz(int argc, char **argv)
{
    struct search_plan plan = {.jobs = 1, .seed = NO_SEED};
    struct triage triage = {.out = DEFAULT_OUT};
    struct tuning tuning = {0};
    const char *engine = "libfuzzer";
    bool no_shrink = false;
    const struct command_option options[] = {
        {"time", "SECONDS", "stop after this long (default: at a finding or Ctrl-C)",
         .seconds = &plan.seconds},
        {"executions", "N", "stop after N schedules; with --seed, the run repeats",
         .number = &plan.executions, .min = 1, .max = INT64_MAX},
        {"seed", "N", "the random seed (default: a new one)", .number = &plan.seed,
         .max = INT64_MAX},
        {"jobs", "N", "cores to use (default: 1)", .number = &plan.jobs, .min = 1,
         .max = MOST_JOBS},
        {"sanitizer", "thread|none", "use one build only (default: both in turn)",
         .text = &plan.sanitizer},
        {"engine", "libfuzzer|afl", "the fuzzer (default: libfuzzer)", .text = &engine},
        {"corpus", "DIR", "start from these inputs, and add to them",
         .text = &plan.settings.corpus},
        {"seeds", "DIR", "further inputs, only read; may be repeated",
         .list = &plan.settings.seeds},
        {"out", "DIR", "where findings go (default: " DEFAULT_OUT ")", .text = &triage.out},
        {"keep-going", NULL, "go on after a finding, and report each cause once",
         .flag = &plan.settings.keep_going},
        {"no-shrink", NULL, "leave findings as they were found", .flag = &no_shrink},
        {"max-threads", "N", "at most N threads in a scenario", .number = &tuning.max_threads,
         .min = 2, .max = LINFUZZ_MAX_THREADS},
        {"search", "guided|uniform|pct", "the last two are unguided baselines",
         .text = &tuning.search},
        {"depth", "N", "the bug depth of --search pct", .number = &tuning.depth, .min = 1,
         .max = 64},
        {"no-features", NULL, "guide by edges alone, as a baseline", .flag = &tuning.no_features},
        {"no-mutator", NULL, "mutate plain bytes, as a baseline", .flag = &tuning.no_mutator},
        {0},
    };
    struct words operands = parse_options(&fuzz_command, options, argc, argv);
    plan.settings.afl = equal(engine, "afl");
    plan.settings.tuning = tuning_words(&tuning);
    triage.shrink_seconds = no_shrink ? 0 : DEFAULT_SHRINK_SECONDS;
    triage.may_use_tsan = !plan.sanitizer;
    return fuzz(&operands, plan, &triage);
}

const struct command fuzz_command = {
    .name = "fuzz",
    .operands = "TARGET",
    .summary = "search operations and schedules for a bug",
    .description = "Search operations and schedules for a bug. The first finding is shrunk,\n"
                   "explained and saved as a folder. Ctrl-C ends the search and keeps the corpus.",
    .examples = "linfuzz fuzz efrb_bst:delete-true-after-backtrack\n"
                "linfuzz fuzz adapter.c my_queue.c -Iinclude -DSLOTS=4 --time 60\n"
                "linfuzz fuzz adapter.c my_queue.c --corpus corpus --jobs 8 --time 1h --keep-going",
    .takes_target = true,
    .run = run_fuzz,
};
