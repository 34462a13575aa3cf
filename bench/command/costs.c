/* What `linfuzz fuzz efrb_bst` costs: its start, and its speed by build, engine and jobs. */
#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"

#include <jansson.h>

enum { TRIALS = 3 };

static json_t *fuzz(const char *cache, const char *const *options)
{
    struct words argv = {0};
    WORDS_ADD(&argv, path_join(path_folder(own_path()), "../../linfuzz"), "fuzz", "efrb_bst",
              "--json", "--out", scratch_path("out"));
    words_add_all(&argv, options);
    int status;
    const char *output = process_capture(
        &(struct process){.argv = argv.items,
                          .environment = LIST(format("LINFUZZ_CACHE=%s", scratch_path(cache))),
                          .errors = scratch_path("errors")},
        &status);
    if (status != 0)
        die("%s failed:\n%s", words_quote(&argv), read_file(scratch_path("errors"), NULL));
    return json_loads(output, 0, NULL);
}

static double seconds_for_one_execution(const char *cache)
{
    double start = wall_seconds();
    fuzz(cache, LIST("--executions", "1"));
    return wall_seconds() - start;
}

static void measure_start(void)
{
    static struct table table = {.name = "start",
                                 .title = "Seconds for a whole search of one execution",
                                 .corner = "Target",
                                 .columns = {{.heading = "cold"}, {.heading = "cached"}}};
    double cold[TRIALS], cached[TRIALS];
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        const char *cache = format("cache-%u", trial);
        cold[trial] = seconds_for_one_execution(cache);
        cached[trial] = seconds_for_one_execution(cache);
    }
    double *cells = table_add_row(&table, "efrb_bst");
    cells[0] = median(cold, TRIALS);
    cells[1] = median(cached, TRIALS);
    table_print(&table);
}

static double rate(const char *method, const char *sanitizer, const char *jobs, unsigned seed)
{
    json_t *result = fuzz("cache", LIST(method, "--sanitizer", sanitizer, "--jobs", jobs, "--seed",
                                        format("%u", seed), "--time", "2"));
    return json_number_value(json_object_get(result, "executions")) /
           json_number_value(json_object_get(result, "seconds"));
}

static void add_speed(struct table *table, const char *method, const char *sanitizer)
{
    double one[TRIALS], two[TRIALS];
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        one[trial] = rate(method, sanitizer, "1", trial + 1);
        two[trial] = rate(method, sanitizer, "2", trial + 1);
    }
    double *cells = table_add_row(table, "%s --sanitizer %s", method, sanitizer);
    cells[0] = median(one, TRIALS);
    cells[1] = median(two, TRIALS);
    cells[2] = cells[1] / cells[0];
}

int main(void)
{
    static struct table table = {.name = "speed",
                                 .title = "Executions a second on efrb_bst, oracles included",
                                 .corner = "Options",
                                 .columns = {{.heading = "--jobs 1"},
                                             {.heading = "--jobs 2"},
                                             {"ratio", "x", .unplotted = true}}};
    measure_start();
    for (const char *const *engine = LIST("--engine=libfuzzer", "--engine=afl"); *engine;
         engine++) {
        add_speed(&table, *engine, "none");
        add_speed(&table, *engine, "thread");
    }
    add_speed(&table, "--search=pct", "none");
    table_print(&table);
    table_plot(&table, PLOT_BARS);
    return 0;
}
