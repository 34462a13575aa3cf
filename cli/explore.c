#include "cli/command.h"
#include "cli/error.h"
#include "cli/explored.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "cli/triage.h"
#include "fuzz/engine/explore/bounds.h"
#include "include/linfuzz.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_THREADS = 3, DEFAULT_OPERATIONS = 3, DEFAULT_KEYS = 2, DEFAULT_PREFIX = 2 };

#define NOT_GIVEN UINT64_MAX

extern const struct command explore_command;

static uint64_t preemptions_named(const char *text)
{
    if (equal(text, "none"))
        return ANY_PREEMPTIONS;
    unsigned long number = strtoul(text, NULL, 10);
    if (!*text || text[strspn(text, "0123456789")] || number > MOST_PREEMPTIONS)
        die("--preemptions takes a number from 0 to %d, or `none` for no bound, not '%s'",
            MOST_PREEMPTIONS, text);
    return number;
}

static uint64_t given_or(uint64_t value, uint64_t usual)
{
    return value == NOT_GIVEN ? usual : value;
}

static void settle_scenarios(struct exploration_plan *plan)
{
    if (plan->input && (plan->threads & plan->operations & plan->keys & plan->prefix) != NOT_GIVEN)
        die("a finding or --input gives the one scenario to search, so --threads, --operations, "
            "--keys and --prefix do not apply");
    bool needs_more = plan->threads != NOT_GIVEN && plan->threads > DEFAULT_OPERATIONS;
    plan->operations = given_or(plan->operations, needs_more ? plan->threads : DEFAULT_OPERATIONS);
    if (plan->threads != NOT_GIVEN && plan->threads > plan->operations)
        die("--operations counts those of all threads together, so it cannot be below --threads");
    plan->threads = given_or(plan->threads, DEFAULT_THREADS);
    plan->keys = given_or(plan->keys, DEFAULT_KEYS);
    plan->prefix = given_or(plan->prefix, DEFAULT_PREFIX);
}

/* With a finding among the operands, this also sets the input. */
static struct target choose_target(const struct words *operands, struct exploration_plan *plan)
{
    if (!operands->count || !is_file(path_join(operands->items[0], "finding.json"))) {
        plan->input = plan->input ? copy_of_input(plan->input) : NULL;
        return target_resolve(operands);
    }
    if (plan->input)
        die("a FINDING and --input contradict each other");
    struct finding finding = finding_open(operands->items[0]);
    if (!finding.input)
        die("%s is a recorded history, with no scenario to search", finding.folder);
    plan->input = finding.input;
    struct words others = {0};
    words_add_all(&others, operands->items + 1);
    return others.count ? target_resolve(&others) : finding_target(&finding, SOURCES_CURRENT);
}

static struct result conclude(const struct exploration_plan *plan,
                              const struct exploration *exploration, struct triage *triage)
{
    struct result result = {.executions = exploration->executions, .seconds = exploration->seconds};
    if (exploration->input)
        triage_input(triage, &plan->worker, exploration->input);
    triage_conclude(triage, &result);
    if (result.verdict == VERDICT_OK && exploration->cut_by) {
        result.verdict = VERDICT_UNKNOWN;
        result.message = exploration->input
                             ? format("An execution failed, but its input passes by itself: %s",
                                      exploration->cut_by)
                             : exploration->cut_by;
    }
    if (!result.extra)
        result.extra = json_object();
    json_object_set_new(result.extra, "scenarios",
                        json_integer((json_int_t)exploration->scenarios));
    json_object_set_new(result.extra, "covered", explored_bounds(plan, exploration));
    return result;
}

static void summarize(const struct result *result)
{
    const char *effort =
        format("%s execution%s in %.2f s", short_count((double)result->executions).text,
               result->executions == 1 ? "" : "s", result->seconds);
    if (result->verdict == VERDICT_FINDING) {
        note("Found after %s: %s", effort, result->finding);
        return;
    }
    if (result->verdict == VERDICT_UNKNOWN)
        note("Undecided after %s: %s", effort, result->message);
    else
        note("No finding after %s.", effort);
    explored_print(json_object_get(result->extra, "covered"));
}

static int explore(const struct words *operands, struct exploration_plan plan,
                   struct triage *triage)
{
    struct target target = choose_target(operands, &plan);
    settle_scenarios(&plan);
    struct build build = build_instrumented(&target);
    plan.worker.build = &build;
    worker_check_adapter(&plan.worker);
    require_writable_folder(triage->out);

    catch_interrupts();
    note("Exploring %s with %s.", target_label(&target),
         equal(plan.worker.sanitizer, "thread") ? "TSan" : "the fast build");
    struct exploration exploration = exploration_run(&plan);
    struct result result = conclude(&plan, &exploration, triage);
    summarize(&result);
    return result_finish(&result);
}

static int run_explore(int argc, char **argv)
{
    struct exploration_plan plan = {.worker.sanitizer = "thread",
                                    .threads = NOT_GIVEN,
                                    .operations = NOT_GIVEN,
                                    .keys = NOT_GIVEN,
                                    .prefix = NOT_GIVEN,
                                    .rare_events = 1};
    struct triage triage = {.out = DEFAULT_OUT};
    const char *preemptions = "2";
    bool no_shrink = false;
    const struct command_option options[] = {
        {"preemptions", "N", "at most N in a schedule, or `none` for no bound (default: 2)",
         .text = &preemptions},
        {"rare-events", "N", "spurious events and reused addresses, at most (default: 1)",
         .number = &plan.rare_events, .max = MOST_RARE_EVENTS},
        {"threads", "N", "at most N threads (default: 3)", .number = &plan.threads, .min = 2,
         .max = LINFUZZ_MAX_THREADS},
        {"operations", "N", "at most N in all threads together (default: 3)",
         .number = &plan.operations, .min = 2, .max = MOST_EXPLORED_OPS},
        {"keys", "N", "at most N distinct keys (default: 2)", .number = &plan.keys, .min = 1,
         .max = MOST_EXPLORED_KEYS},
        {"prefix", "N", "at most N updates before the threads start (default: 2)",
         .number = &plan.prefix, .max = MOST_EXPLORED_OPS},
        {"input", "FILE", "search this input's scenario alone", .text = &plan.input},
        {"time", "SECONDS", "give up after this long (default: never)", .seconds = &plan.seconds},
        {"executions", "N", "give up after N schedules", .number = &plan.executions, .min = 1,
         .max = INT64_MAX},
        {"sanitizer", "thread|none", "`none` is faster, and misses data races (default: thread)",
         .text = &plan.worker.sanitizer},
        {"plain", NULL, "switch at plain shared accesses too", .flag = &plan.plain},
        {"no-reduction", NULL, "run equivalent schedules too", .flag = &plan.no_reduction},
        {"out", "DIR", "where findings go (default: " DEFAULT_OUT ")", .text = &triage.out},
        {"no-shrink", NULL, "leave a finding as it was found", .flag = &no_shrink},
        {0},
    };
    struct words operands = parse_options(&explore_command, options, argc, argv);
    plan.preemptions = preemptions_named(preemptions);
    triage.shrink_seconds = no_shrink ? 0 : DEFAULT_SHRINK_SECONDS;
    return explore(&operands, plan, &triage);
}

const struct command explore_command = {
    .name = "explore",
    .operands = "TARGET | FINDING [TARGET]",
    .summary = "search every schedule of small scenarios",
    .description =
        "Search every schedule of every small scenario, smallest first, and say what was\n"
        "covered. With a FINDING or --input, search that one scenario. If a limit or\n"
        "Ctrl-C ends the search, the verdict is unknown.",
    .examples = "linfuzz explore efrb_bst:delete-true-after-backtrack\n"
                "linfuzz explore adapter.c my_queue.c --operations 4 --preemptions 3 --time 10m\n"
                "linfuzz explore linfuzz-out/linearizability-3fa91c --preemptions none",
    .takes_target = true,
    .run = run_explore,
};
