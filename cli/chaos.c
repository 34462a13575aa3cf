#include "cli/chaos.h"

#include "cli/error.h"
#include "cli/process.h"
#include "cli/recording.h"
#include "cli/rr.h"

#include <stdlib.h>

void chaos_add_effort(json_t *report, const json_t *earlier)
{
    const json_t *before = json_object_get(earlier, "stress");
    const json_t *now = json_object_get(report, "stress");
    for (const char *const *key = LIST("operations", "rounds", "undecided", "structures"); *key;
         key++) {
        json_t *count = json_object_get(now, *key);
        json_integer_set(count, json_integer_value(count) +
                                    json_integer_value(json_object_get(before, *key)));
    }
    json_t *seconds = json_object_get(now, "seconds");
    json_real_set(seconds,
                  json_real_value(seconds) + json_real_value(json_object_get(before, "seconds")));
}

/* The runner forks a process for each structure and stops at a failure, so the failure is in its
 * last child. `rr ps` prints a heading, the runner, and then "PID PARENT ..." for the others. */
static pid_t failing_process(const char *trace)
{
    struct words lines = words_split(
        process_capture(&(struct process){.argv = LIST("rr", "ps", trace)}, NULL), "\n");
    long runner = 0, last_child = 0;
    for (size_t i = 0; i < lines.count; i++) {
        char *rest;
        long process = strtol(lines.items[i], &rest, 10);
        if (!runner)
            runner = process;
        else if (strtol(rest, NULL, 10) == runner)
            last_child = process;
    }
    return (pid_t)last_child;
}

const char *chaos_keep_trace(const struct finding *finding, const char *trace)
{
    const char *problem = rr_pack_and_prove(trace, finding_kind_name(finding->kind));
    if (problem) {
        note("The finding has no trace, since %s", problem);
        return NULL;
    }
    struct recording recording =
        recording_keep(finding, (struct recording){trace, .shows_finding = true,
                                                   .process = failing_process(trace)});
    recording_announce(finding, &recording);
    return recording.trace;
}
