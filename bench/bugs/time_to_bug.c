/* How soon each bug is found: the default search beside PCT at its best depth and beside a uniform
 * walk, both unguided, beside itself with a part left out, and beside stress. Arguments select the
 * bugs whose names hold one of them. BENCH_LIMIT sets the CPU seconds after which a seed is a miss;
 * stress and the searches with a part left out get a fifth of it. Run it from the top folder. */
#include "bench/bugs/trial.h"
#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "cli/builder.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SEEDS = 20, PILOT_SEEDS = 3, FIRST_PILOT_SEED = 101, HARD_EXECUTIONS = 1000 };
enum method { GUIDED, PCT, UNIFORM, NO_FEATURES, NO_MUTATOR, METHODS };
#define SHORT_LIMIT_SHARE 0.2

static const char *const method_names[METHODS] = {"Default", "PCT", "Uniform", "No features",
                                                  "No mutator"};
static double limit_seconds = 5;

static double limit_of(enum method method)
{
    return method < NO_FEATURES ? limit_seconds : limit_seconds * SHORT_LIMIT_SHARE;
}

struct measurement {
    struct result results[METHODS], stress;
    unsigned depth;
    bool is_hard;
};

/* On seeds of its own, so that choosing the depth does not flatter the figures. Each depth has only
 * as long as the best one so far needed. */
static unsigned best_depth(const char *worker)
{
    static const unsigned depths[] = {3, 2, 4, 6, 9, 14};
    unsigned best = 6;
    double best_ms = INFINITY;
    for (size_t i = 0; i < sizeof depths / sizeof *depths; i++) {
        double ms =
            run_trials(worker, LIST("--search", "pct", "--depth", format("%u", depths[i])),
                       FIRST_PILOT_SEED, PILOT_SEEDS, fmin(limit_seconds, best_ms / 1000 + 0.02))
                .median_ms;
        if (ms < best_ms) {
            best_ms = ms;
            best = depths[i];
        }
    }
    return best;
}

static struct measurement measure(const struct subject *subject, struct result stress)
{
    struct words operands = {0};
    words_add(&operands, subject->target);
    struct target target = target_resolve(&operands);
    struct build build = build_instrumented(&target);
    const char *worker = build_variant(&build, subject->needs_sanitizer ? "thread" : "none");

    struct measurement measurement = {.stress = stress, .depth = best_depth(worker)};
    const char *const *options[METHODS] = {
        LIST("--search", "guided"),
        LIST("--search", "pct", "--depth", format("%u", measurement.depth)),
        LIST("--search", "uniform"), LIST("--no-features"), LIST("--no-mutator")};
    for (enum method method = GUIDED; method < METHODS; method++) {
        measurement.is_hard = measurement.results[PCT].median_executions > (double)HARD_EXECUTIONS;
        if (method < NO_FEATURES || measurement.is_hard)
            measurement.results[method] =
                run_trials(worker, options[method], 1, SEEDS, limit_of(method));
    }
    return measurement;
}

#define QUARTILES(name) {.heading = (name)}, {.heading = "Q1"}, {.heading = "Q3"}
#define MISSES(name) {.heading = (name)}, {.heading = "misses"}

static struct table times = {
    "bug_times", "Milliseconds to the finding over 20 seeds: medians and quartiles", "Bug",
    .columns = {QUARTILES("Default"), QUARTILES("PCT"), QUARTILES("Uniform"), QUARTILES("Stress")}};
static struct table counts = {"bug_executions",
                              "Median executions to the finding, and seeds that missed", "Bug",
                              .columns = {MISSES("Default"),
                                          MISSES("PCT"),
                                          MISSES("Uniform"),
                                          MISSES("Stress, rounds"),
                                          {.heading = "PCT's depth"}}};
static struct table hard = {
    "hard_bugs", "Median milliseconds on the bugs for which PCT needs over 1,000 executions", "Bug",
    .logarithmic = true};
static struct table summary = {
    "bug_summary", "How many times later than the default search, by geometric mean of the medians",
    "Bugs", .columns = {{.heading = "Count"}}};

static void add_rows(const char *label, const struct measurement *measurement)
{
    double *time = table_add_row(&times, "%s", label), *count = table_add_row(&counts, "%s", label);
    const struct result *shown[] = {&measurement->results[GUIDED], &measurement->results[PCT],
                                    &measurement->results[UNIFORM], &measurement->stress};
    for (size_t i = 0; i < sizeof shown / sizeof(const struct result *); i++) {
        const struct result *result = shown[i];
        *time++ = result->median_ms;
        *time++ = result->lower_ms;
        *time++ = result->upper_ms;
        *count++ = result->median_executions;
        *count++ = result->misses;
    }
    *count = measurement->depth;
    double *row = measurement->is_hard ? table_add_row(&hard, "%s", label) : NULL;
    for (enum method method = GUIDED; row && method < METHODS; method++)
        row[method] = measurement->results[method].median_ms;
}

/* A median that is a miss counts as the limit, so a ratio with one in it is a bound. */
static void summarise(const char *label, const char *prefix)
{
    double *cells = table_add_row(&summary, "%s", label);
    for (enum method method = PCT; method < METHODS; method++) {
        double ratios[TABLE_MAX_ROWS];
        size_t count = 0;
        for (const struct table_row *row = hard.rows; row < hard.rows + hard.row_count; row++)
            if (after_prefix(row->label, prefix))
                ratios[count++] = fmin(row->cells[method], 1000 * limit_of(method)) /
                                  fmin(row->cells[GUIDED], 1000 * limit_of(method));
        cells[0] = (double)count;
        cells[method] = count ? geometric_mean(ratios, count) : NAN;
    }
}

static bool is_selected(const char *label, char **words)
{
    for (char **word = words; *word; word++)
        if (strstr(label, *word))
            return true;
    return !*words;
}

int main(int argc, char **argv)
{
    (void)argc;
    const char *limit = getenv("BENCH_LIMIT");
    if (limit)
        limit_seconds = strtod(limit, NULL);
    for (enum method method = GUIDED; method < METHODS; method++) {
        hard.columns[method].heading = method_names[method];
        if (method != GUIDED)
            summary.columns[method] = (struct column){method_names[method], .suffix = "x"};
    }
    struct subject *subjects;
    size_t count = list_subjects(&subjects);
    /* Only stress needs every core, so it all comes first. */
    struct result stress[TABLE_MAX_ROWS] = {0};
    for (size_t i = 0; i < count; i++)
        if (is_selected(subjects[i].label, argv + 1))
            stress[i] = run_stress_trials(&subjects[i], SEEDS, limit_seconds * SHORT_LIMIT_SHARE);
    for (size_t i = 0; i < count; i++) {
        if (!is_selected(subjects[i].label, argv + 1))
            continue;
        struct measurement measurement = measure(&subjects[i], stress[i]);
        add_rows(subjects[i].label, &measurement);
        fprintf(stderr, "%s: %.3g ms, PCT %.3g, uniform %.3g\n", subjects[i].label,
                measurement.results[GUIDED].median_ms, measurement.results[PCT].median_ms,
                measurement.results[UNIFORM].median_ms);
    }
    summarise("PCT needs over 1,000 executions", "");
    summarise("Those of them held out from tuning", "held_");
    table_print(&times);
    table_print(&counts);
    table_print(&hard);
    table_print(&summary);
    table_plot(&hard, PLOT_BARS);
    return 0;
}
