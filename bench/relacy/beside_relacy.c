/* Executions a second on one core, in both builds and under both engines, beside Relacy on the same
 * closed programs. Relacy also simulates weak memory and looks for races in every execution.
 * With arguments, only the programs that they name. Run it from the top folder. */
#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "oracles/verdict.h"

#include <jansson.h>
#include <sched.h>
#include <stdlib.h>

#define RELACY_EXECUTIONS "300000"

enum { TRIALS = 3 };

/* AFL++ spends its first second or so on starting up and calibrating. */
static const struct setup {
    const char *heading, *engine, *sanitizer, *seconds;
} setups[] = {
    {"fast, libFuzzer", "libfuzzer", "none", "1.5"},
    {"TSan, libFuzzer", "libfuzzer", "thread", "1.5"},
    {"fast, AFL++", "afl", "none", "3"},
    {"TSan, AFL++", "afl", "thread", "3"},
};

enum { SETUPS = sizeof setups / sizeof *setups };

static const char *output_of(const char *const *argv)
{
    const char *log = scratch_path("log");
    int status;
    const char *output = process_capture(&(struct process){.argv = argv, .errors = log}, &status);
    if (status != STATUS_OK)
        die("%s ended with %s:\n%s", argv[0], process_status_text(status), read_file(log, NULL));
    return output;
}

static double relacy_rate(const char *program)
{
    const char *executable = path_join(path_folder(own_path()), program);
    return strtod(RELACY_EXECUTIONS, NULL) /
           strtod(output_of(LIST(executable, RELACY_EXECUTIONS)), NULL);
}

static double linfuzz_rate(const char *program, const struct setup *setup, unsigned seed)
{
    const char *linfuzz = path_join(path_folder(own_path()), "../../linfuzz");
    json_t *result = json_loads(
        output_of(LIST(linfuzz, "fuzz", format("bench/programs/%s.c", program), "--json", "--jobs",
                       "1", "--engine", setup->engine, "--sanitizer", setup->sanitizer, "--time",
                       setup->seconds, "--seed", format("%u", seed), "--out", scratch_path("out"))),
        0, NULL);
    double rate = json_number_value(json_object_get(result, "executions")) /
                  json_number_value(json_object_get(result, "seconds"));
    json_decref(result);
    return rate;
}

/* The contenders take turns, so that a slow spell of the machine falls on all of them. */
static void measure(const char *program, double *rates, double *ratios)
{
    double relacy[TRIALS], ours[SETUPS][TRIALS];
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        relacy[trial] = relacy_rate(program);
        for (size_t i = 0; i < SETUPS; i++)
            ours[i][trial] = linfuzz_rate(program, &setups[i], trial + 1);
    }
    rates[0] = median(relacy, TRIALS);
    for (size_t i = 0; i < SETUPS; i++) {
        rates[1 + i] = median(ours[i], TRIALS);
        ratios[i] = rates[1 + i] / rates[0];
    }
}

/* Every process that we start inherits it. */
static void keep_to_one_core(void)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    if (sched_setaffinity(0, sizeof one, &one) != 0)
        die("cannot keep to one core: %m");
}

int main(int argc, char **argv)
{
    static struct table rates = {"relacy_rates", "Executions a second on one core", "Program",
                                 .columns = {{.heading = "Relacy"}}};
    static struct table ratios = {"relacy_ratios", "Executions a second, as multiples of Relacy's",
                                  .corner = "Program"};
    for (size_t i = 0; i < SETUPS; i++) {
        rates.columns[1 + i].heading = setups[i].heading;
        ratios.columns[i] = (struct column){.heading = setups[i].heading, .suffix = "x"};
    }
    keep_to_one_core();
    const char *const *program =
        argc > 1 ? (const char *const *)argv + 1 : LIST("treiber", "ms_queue", "lock");
    for (; *program; program++)
        measure(*program, table_add_row(&rates, "%s", *program),
                table_add_row(&ratios, "%s", *program));
    table_print(&rates);
    table_print(&ratios);
    table_plot(&rates, PLOT_BARS);
    return 0;
}
