#include "cli/explored.h"

#include "cli/error.h"
#include "fuzz/engine/explore/bounds.h"

static bool flag_at(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

static json_int_t number_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static json_int_t at_most(json_int_t most, uint64_t number)
{
    return (json_int_t)number < most ? (json_int_t)number : most;
}

/* A family is searched by size, so part of it is all its scenarios up to some size. */
static json_t *family_bounds(const struct exploration_plan *plan, const json_t *report)
{
    json_int_t size = number_at(report, "size"), operations = at_most(size, plan->operations);
    return json_pack("{sI sI sI sI sI}", "threads",
                     at_most(operations, (uint64_t)number_at(report, "threads")), "operations",
                     operations, "keys", (json_int_t)plan->keys, "prefix",
                     at_most(size - 2, plan->prefix), "size", size);
}

json_t *explored_bounds(const struct exploration_plan *plan, const struct exploration *exploration)
{
    const json_t *report = exploration->report;
    bool is_family = !plan->input && !flag_at(report, "program");
    bool at_full_bound = is_family || flag_at(report, "complete");
    if (exploration->is_in_doubt || !(flag_at(report, "complete") ||
                                      json_object_get(report, is_family ? "size" : "preemptions")))
        return json_null();
    uint64_t preemptions =
        at_full_bound ? plan->preemptions : (uint64_t)number_at(report, "preemptions");
    return json_pack(
        "{so so sI sb sb sb}", "scenarios", is_family ? family_bounds(plan, report) : json_null(),
        "preemptions",
        preemptions == ANY_PREEMPTIONS ? json_null() : json_integer((json_int_t)preemptions),
        "rare_events", (json_int_t)plan->rare_events, "plain_switches", flag_at(report, "plain"),
        "data_races", equal(plan->worker.sanitizer, "thread"), "loops_cut",
        flag_at(report, "loops"));
}

static const char *counted(const json_t *object, const char *key, const char *noun)
{
    json_int_t count = number_at(object, key);
    return format("%" JSON_INTEGER_FORMAT " %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_family(const json_t *family)
{
    json_int_t size = number_at(family, "size");
    bool size_binds = size < number_at(family, "operations") + number_at(family, "prefix");
    note("  of every scenario with up to %s, %s among them and %s,",
         counted(family, "threads", "thread"), counted(family, "operations", "operation"),
         counted(family, "keys", "key"));
    note("  after a prefix of up to %s%s.", counted(family, "prefix", "update"),
         size_binds ? format(", and with up to %s in all", counted(family, "size", "operation"))
                    : "");
}

static void print_gaps(const json_t *covered)
{
    struct words gaps = {0};
    words_add(&gaps, "schedules that are not sequentially consistent");
    if (!flag_at(covered, "data_races"))
        words_add(&gaps, "data races (--sanitizer thread)");
    if (!flag_at(covered, "data_races") && !flag_at(covered, "plain_switches"))
        words_add(&gaps, "switches at plain accesses (--plain)");
    if (flag_at(covered, "loops_cut"))
        words_add(&gaps, "switches in a loop that has gone round twice and seen nothing new");
    if (!json_is_null(json_object_get(covered, "scenarios")))
        words_add(&gaps, "scenarios that only rename threads or keys");
    note("Not covered:\n  - %s", words_join(&gaps, "\n  - "));
}

void explored_print(const json_t *covered)
{
    if (json_is_null(covered)) {
        note("No bound was covered in full.");
        return;
    }
    const json_t *family = json_object_get(covered, "scenarios");
    note("Covered: every schedule with %s and up to %s",
         json_is_null(json_object_get(covered, "preemptions"))
             ? "any number of preemptions"
             : format("up to %s", counted(covered, "preemptions", "preemption")),
         counted(covered, "rare_events", "rare event"));
    note("  (a spurious failure or wake-up, an early time-out or a reused address)%s",
         json_is_null(family) ? "." : "");
    if (!json_is_null(family))
        print_family(family);
    print_gaps(covered);
}
