#include "cli/campaign.h"
#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/finding.h"
#include "cli/process.h"
#include "cli/result.h"
#include "cli/search.h"
#include "cli/summary.h"

#include <inttypes.h>

#define DEFAULT_TARGETS "linfuzz.targets"
#define DEFAULT_CORPUS "linfuzz-corpus"
#define DEFAULT_SECONDS 60.0
#define NO_SEED UINT64_MAX

extern const struct command continuous_command;

static const struct roster *read_roster(const char *file, const struct words *operands)
{
    static struct roster roster;
    if (!file && operands->count == 0) {
        if (!is_file(DEFAULT_TARGETS))
            die("continuous needs a TARGET, --targets FILE, or a file " DEFAULT_TARGETS " here");
        file = DEFAULT_TARGETS;
    }
    if (file)
        roster_add_file(&roster, file);
    roster_add_operands(&roster, operands);
    return &roster;
}

/* The summary is rewritten after each target, so a run that is killed leaves a true one. */
static json_t *run_targets(const struct campaign *campaign, const struct roster *roster,
                           double share)
{
    json_t *targets = json_array();
    for (size_t i = 0; i < roster->count; i++)
        json_array_append_new(targets, json_pack("{ss ss}", "name", roster->entries[i].name,
                                                 "undecided", "The run ended too soon."));
    summary_write(campaign->out, targets);
    for (size_t i = 0; i < roster->count && !interrupted(); i++) {
        note("== %s (%zu of %zu)", roster->entries[i].name, i + 1, roster->count);
        json_array_set_new(targets, i, campaign_run(campaign, &roster->entries[i], share));
        summary_write(campaign->out, targets);
    }
    return targets;
}

static void add_to_result(struct result *result, const char *out, const json_t *target)
{
    result->executions += (uint64_t)json_integer_value(json_object_get(target, "executions"));
    result->seconds += json_number_value(json_object_get(target, "seconds"));
    if (result->verdict == VERDICT_OK && *summary_text(target, "undecided")) {
        result->verdict = VERDICT_UNKNOWN;
        result->message = summary_text(target, "undecided");
    }
    const json_t *findings = json_object_get(target, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (!*summary_text(finding, "folder"))
            continue;
        const char *folder = path_join(out, summary_text(finding, "folder"));
        note("    %s: %s", summary_text(finding, "status"), folder);
        if (summary_finding_fails(finding) && result->verdict != VERDICT_FINDING) {
            result->verdict = VERDICT_FINDING;
            result->kind = finding_kind_named(summary_text(finding, "kind"));
            result->finding = folder;
            result->message = summary_text(finding, "message");
        }
    }
}

static int conclude(const char *out, json_t *targets)
{
    struct result result = {.extra = json_pack("{so}", "targets", targets)};
    const json_t *broken = NULL;
    note("== Summary, also in %s", path_join(out, "summary.md"));
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *target = json_array_get(targets, i);
        note("  %s: %s", summary_text(target, "name"), summary_result(target));
        add_to_result(&result, out, target);
        if (!broken && *summary_text(target, "error"))
            broken = target;
    }
    if (broken && result.verdict != VERDICT_FINDING)
        die("%s: %s", summary_text(broken, "name"), summary_text(broken, "error"));
    return result_finish(&result);
}

static void list_targets(const struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        note("%s: %s", roster->entries[i].name, words_quote(&roster->entries[i].operands));
}

static void pass_number(struct words *options, const char *name, uint64_t number)
{
    WORDS_ADD(options, name, format("%" PRIu64, number));
}

static int run_continuous(int argc, char **argv)
{
    struct campaign campaign = {.corpus = DEFAULT_CORPUS, .out = DEFAULT_OUT};
    const char *file = NULL, *engine = "libfuzzer";
    uint64_t jobs = 1, seed = NO_SEED, executions = 0;
    double seconds = 0;
    bool dry_run = false;
    const struct command_option options[] = {
        {"targets", "FILE", "a target on each line (default: " DEFAULT_TARGETS ")", .text = &file},
        {"time", "SECONDS", "search time, shared among the targets (default: 60)",
         .seconds = &seconds},
        {"executions", "N", "at most N schedules for each target", .number = &executions, .min = 1,
         .max = INT64_MAX},
        {"jobs", "N", "cores to use (default: 1)", .number = &jobs, .min = 1, .max = MOST_JOBS},
        {"seed", "N", "the random seed (default: a new one)", .number = &seed, .max = INT64_MAX},
        {"engine", "libfuzzer|afl", "the fuzzer (default: libfuzzer)", .text = &engine},
        {"corpus", "DIR", "what to keep between runs (default: " DEFAULT_CORPUS ")",
         .text = &campaign.corpus},
        {"seeds", "DIR", "a second corpus, only read", .text = &campaign.seeds},
        {"out", "DIR", "findings and summaries (default: " DEFAULT_OUT ")", .text = &campaign.out},
        {"accept", "FINDING", "list it but do not fail for it; may be repeated",
         .list = &campaign.accepted},
        {"no-cmin", NULL, "leave the corpus unminimised", .flag = &campaign.no_cmin},
        {"merge", "DIR", "take in another run's --out and do not search; may be repeated",
         .list = &campaign.merged},
        {"dry-run", NULL, "check the options, list the targets and stop", .flag = &dry_run},
        {0},
    };
    struct words operands = parse_options(&continuous_command, options, argc, argv);
    const struct roster *roster = read_roster(file, &operands);
    if (campaign.seeds && !is_folder(campaign.seeds))
        die("--seeds: there is no folder %s", campaign.seeds);
    if (dry_run) {
        list_targets(roster);
        return result_finish(&(struct result){0});
    }

    WORDS_ADD(&campaign.fuzz_options, "--engine", engine);
    pass_number(&campaign.fuzz_options, "--jobs", jobs);
    if (seed != NO_SEED)
        pass_number(&campaign.fuzz_options, "--seed", seed);
    if (executions > 0)
        pass_number(&campaign.fuzz_options, "--executions", executions);
    else if (seconds == 0)
        seconds = DEFAULT_SECONDS;
    require_writable_folder(campaign.corpus);
    require_writable_folder(campaign.out);
    catch_interrupts();
    return conclude(campaign.out, run_targets(&campaign, roster, seconds / (double)roster->count));
}

const struct command continuous_command = {
    .name = "continuous",
    .operands = "[TARGET | NAME...]",
    .summary = "replay, fuzz and minimise several targets, for CI",
    .description = "For each target: replay its past findings, fuzz it for its share of the time,\n"
                   "and minimise its corpus. Writes junit.xml and summary.md. A line of the\n"
                   "targets file is `NAME FILE... FLAG...`, or a bundled name alone.",
    .examples = "linfuzz continuous --time 10m --jobs 4\n"
                "linfuzz continuous efrb_bst flag_heap --time 60\n"
                "linfuzz continuous adapter.c my_queue.c --accept leak-3fa91c",
    .takes_target = true,
    .run = run_continuous,
};
