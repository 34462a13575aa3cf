#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/triage.h"

#include <unistd.h>

extern const struct command shrink_command;

static json_t *size_of(const json_t *report)
{
    return json_pack("{sI sI}", "operations",
                     (json_int_t)json_array_size(json_object_get(report, "operations")), "switches",
                     (json_int_t)json_array_size(json_object_get(report, "switches")));
}

static json_int_t count_of(const json_t *size, const char *key)
{
    return json_integer_value(json_object_get(size, key));
}

static int run_shrink(int argc, char **argv)
{
    double seconds = 600;
    const struct command_option options[] = {
        {"time", "SECONDS", "give up after this long (default: 600)", .seconds = &seconds},
        {0},
    };
    struct words operands = parse_options(&shrink_command, options, argc, argv);
    const char *folder = only_operand(&shrink_command, &operands);
    struct finding finding = finding_open(folder);
    if (!finding.input)
        die("%s is a recorded history, with no input to shrink", folder);
    require_writable_folder(folder);
    int lock = lock_folder(folder);
    finding = finding_open(folder); /* As another shrink may have left it. */

    /* The input's steps are counted in the code that it was found in. */
    struct target target = finding_target(&finding, SOURCES_SAVED);
    struct build build = build_instrumented(&target);
    struct outcome outcome = worker_run(&(struct worker){&build, finding.sanitizer}, finding.input);
    if (outcome.kind != finding.kind)
        die("the input of %s no longer fails as %s with this compiler and linfuzz. "
            "`linfuzz replay --saved-sources --out DIR` searches for one that does",
            folder, finding_kind_name(finding.kind));

    catch_interrupts();
    double start = seconds_now();
    bool shrunk = !outcome.killed && shrink_finding(&finding, &build, seconds, false);
    json_t *report = finding_report(&finding);
    close(lock);
    finding_explain(&finding, report, REPORT_TRACE_SHORT);
    json_t *before = size_of(outcome.report), *after = size_of(report);
    if (shrunk)
        note("Shrunk from %lld operations and %lld switches to %lld and %lld.",
             count_of(before, "operations"), count_of(before, "switches"),
             count_of(after, "operations"), count_of(after, "switches"));
    else
        note("Shrinking did not finish; the finding is as it was.");
    return result_finish(&(struct result){
        .verdict = VERDICT_FINDING,
        .kind = finding.kind,
        .executions = 1,
        .seconds = seconds_now() - start,
        .finding = finding.folder,
        .extra = json_pack("{sb so so}", "shrunk", shrunk, "before", before, "after", after)});
}

const struct command shrink_command = {
    .name = "shrink",
    .operands = "FINDING",
    .summary = "make a finding smaller",
    .description = "Make a finding smaller: fewer threads, operations and switches, and smaller\n"
                   "keys. The folder keeps its name and its earlier inputs. `fuzz` does this by\n"
                   "itself. The exit status is 1, since it is still a finding.",
    .examples = "linfuzz shrink linfuzz-out/linearizability-3fa91c",
    .run = run_shrink,
};
