/* Explores the scenario of each bundled defect's reproducer, under the bounds that the reproducer
 * itself keeps to. A search that finishes with no finding is unsound, and fails the run. With
 * arguments, only the defects that they name. Run it from the top folder. */
#include "bench/support/command.h"
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "fuzz/input/input.h"
#include "oracles/verdict.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_EXECUTIONS "300000"

enum { PREEMPTIONS, RARE_EVENTS, EXECUTIONS };

static unsigned count_preemptions(const char *finding)
{
    json_t *report = json_load_file(path_join(finding, "report.json"), 0, NULL);
    if (!report)
        die("a reproducer gave no finding");
    unsigned count = 0;
    const json_t *switches = json_object_get(report, "switches");
    for (size_t i = 0; i < json_array_size(switches); i++)
        count += equal(text_at(json_array_get(switches, i), "reason"), "preempted");
    json_decref(report);
    return count;
}

static unsigned count_rare_events(const char *path)
{
    static struct input input;
    size_t size;
    char *bytes = read_file(path, &size);
    input_decode(&input, (const uint8_t *)bytes, size);
    free(bytes);
    unsigned count = 0;
    for (unsigned i = 0; i < input.schedule.choice_count; i++)
        count += input.schedule.choices[i].kind != CHOICE_SWITCH &&
                 input.schedule.choices[i].kind != CHOICE_WAKE;
    return count;
}

/* False if the search finished and missed the defect. */
static bool explore(const char *defect, const char *kind, double *row)
{
    struct words parts = words_split(defect, ":");
    const char *input = format("corpus/%s/defects/%s", parts.items[0], parts.items[1]);
    const char *sanitizer = equal(kind, "data-race") ? "thread" : "none";
    const char *out = scratch_path("out");
    json_t *replayed =
        run_json(LIST("replay", defect, "--input", input, "--sanitizer", sanitizer, "--out", out));
    unsigned preemptions = count_preemptions(text_at(replayed, "finding"));
    unsigned rare_events = count_rare_events(input);
    json_t *result =
        run_json(LIST("explore", defect, "--input", input, "--sanitizer", sanitizer, "--out", out,
                      "--no-shrink", "--executions", MOST_EXECUTIONS, "--preemptions",
                      format("%u", preemptions), "--rare-events", format("%u", rare_events)));
    const char *verdict = text_at(result, "verdict");
    note("%s: %s %s", defect, verdict,
         text_at(result, equal(verdict, "finding") ? "kind" : "message"));
    row[PREEMPTIONS] = preemptions;
    row[RARE_EVENTS] = rare_events;
    row[EXECUTIONS] = equal(verdict, "finding")
                          ? json_number_value(json_object_get(result, "executions"))
                          : INFINITY;
    return !equal(verdict, "ok");
}

int main(int argc, char **argv)
{
    static struct table table = {
        "explore_defects",
        "Exhaustive search of each reproducer's scenario; never: not in " MOST_EXECUTIONS
        " executions",
        .corner = "Defect",
        .columns = {{.heading = "Preemptions"},
                    {.heading = "Rare events"},
                    {.heading = "Executions to the finding"}},
    };
    struct words wanted = {0};
    words_add_all(&wanted, (const char *const *)argv + 1);
    const json_t *targets = json_object_get(run_json(LIST("list")), "targets");
    unsigned misses = 0;
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *target = json_array_get(targets, i);
        const char *name = text_at(target, "name");
        if (strchr(name, ':') && (argc == 1 || words_contain(&wanted, name)))
            misses += !explore(name, text_at(target, "kind"), table_add_row(&table, "%s", name));
    }
    table_print(&table);
    if (misses)
        die("%u finished searches missed a defect that is within their bounds", misses);
    return 0;
}
