/* The mode that searches exhaustively. Whenever it has covered more, it rewrites the report, so
 * that this is true however the process ends. docs/worker.md lists the report's keys. */
#include "fuzz/engine/explore/census.h"
#include "fuzz/engine/explore/driver.h"
#include "fuzz/engine/explore/scenarios.h"
#include "fuzz/engine/explore/tree.h"
#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"

#include <stdlib.h>
#include <string.h>

/* A lone scenario is first searched under each bound up to this, which costs little and leaves
 * something to say if time runs out. */
enum { LAST_WARM_UP_BOUND = 3 };

static struct schedule_bounds bounds;
static json_t *report;
static uint64_t scenarios_done;

static void report_set(const char *key, json_t *value)
{
    json_object_set_new(report, key, value);
    json_object_set_new(report, "loops", json_boolean(driver_met_loops()));
    char *text = options.report ? json_dumps(report, JSON_SORT_KEYS) : NULL;
    if (text)
        write_whole_file(options.report, text, strlen(text));
    free(text);
}

static void run_schedule(void)
{
    driver_begin_execution();
    session_execute(0);
    driver_end_execution();
}

/* A census goes on whatever the verdict. */
static void count_schedule(void)
{
    if (options.executions && session.executions == options.executions)
        session_end(STATUS_OK);
    session.executions++;
    driver_begin_execution();
    const struct outcome *outcome =
        execute(&session.plan, &session.input->schedule, WITH_SHORT_STALLS);
    if (driver_end_execution())
        census_add(outcome);
}

static void explore_scenario(void)
{
    session_plan();
    tree_begin(&bounds);
    do
        options.census ? count_schedule() : run_schedule();
    while (tree_advance());
    if (tree_fault()) {
        report_set("fault", json_string(tree_fault() == TREE_TOO_DEEP ? "too-deep" : "diverged"));
        session_end(STATUS_UNKNOWN);
    }
    session_publish(++scenarios_done);
}

static void explore_by_preemptions(void)
{
    unsigned wanted = bounds.preemptions;
    for (unsigned bound = 0; !options.census && bound <= LAST_WARM_UP_BOUND && bound < wanted;
         bound++) {
        bounds.preemptions = bound;
        explore_scenario();
        report_set("preemptions", json_integer(bound));
        scenarios_done = 0;
    }
    bounds.preemptions = wanted;
    explore_scenario();
}

static void explore_by_size(void)
{
    const struct scenario_family family = {
        .vocabulary = runtime_vocabulary(),
        .bounds = options.scenario_bounds,
        .most_threads = options.max_threads,
        .scenario = &session.input->scenario,
        .visit = explore_scenario,
    };
    for (unsigned size = MIN_THREADS; size <= family.bounds.operations + family.bounds.prefix;
         size++) {
        scenarios_of_size(&family, size);
        report_set("size", json_integer(size));
    }
}

int mode_explore(void)
{
    session_begin();
    bounds = options.schedule_bounds;
    if (options.operand)
        load_input(options.operand, session.input);
    bounds.plain |= session.input->schedule.settings.plain;
    driver_attach(&bounds, &session.input->schedule);

    const struct linfuzz_adapter *adapter = &linfuzz_adapter.any;
    bool is_program = adapter->kind == LINFUZZ_KIND_PROGRAM;
    report = json_pack("{s:b, s:b}", "program", is_program, "plain", bounds.plain);
    report_set("threads", json_integer(adapter_usable_threads(
                              adapter, options.operand ? session.input->scenario.threads
                                                       : options.max_threads)));
    if (options.operand || is_program)
        explore_by_preemptions();
    else
        explore_by_size();
    if (options.census)
        json_object_set(report, "outcomes", census_outcomes());
    report_set("executions", json_integer((json_int_t)session.executions));
    report_set("complete", json_true());
    session_end(STATUS_OK);
}
