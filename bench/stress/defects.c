/* How soon stress, natively and under TSan, and the fuzzer each find every bundled defect. With
 * arguments, only the defects that they name. Run it from the top folder. */
#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "oracles/verdict.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#define TIME_LIMIT "3"

enum { SEEDS = 3, MOST_WORDS = 5 };

static const struct method {
    const char *heading;
    const char *words[MOST_WORDS];
} methods[] = {
    {"stress", {"stress", "--no-reproduce"}},
    {"stress, TSan", {"stress", "--no-reproduce", "--sanitizer", "thread"}},
    {"fuzz", {"fuzz", "--no-shrink"}},
};

static const char *linfuzz(void) { return path_join(path_folder(own_path()), "../../linfuzz"); }

static double milliseconds_to_finding(const char *defect, const struct method *method,
                                      unsigned seed)
{
    struct words argv = {0};
    words_add(&argv, linfuzz());
    words_add_all(&argv, method->words);
    WORDS_ADD(&argv, defect, "--json", "--time", TIME_LIMIT, "--seed", format("%u", seed), "--out",
              scratch_path("out"));
    const char *log = scratch_path("log");
    int status;
    json_t *result = json_loads(
        process_capture(&(struct process){.argv = argv.items, .errors = log}, &status), 0, NULL);
    if (!result || status == STATUS_BAD_INPUT)
        die("%s failed:\n%s", words_quote(&argv), read_file(log, NULL));
    double seconds = json_number_value(json_object_get(result, "seconds"));
    json_decref(result);
    return status == STATUS_FINDING ? ceil(1e3 * seconds) : INFINITY;
}

static double median_over_seeds(const char *defect, const struct method *method)
{
    double times[SEEDS];
    unsigned misses = 0;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        times[seed] = milliseconds_to_finding(defect, method, seed + 1);
        misses += isinf(times[seed]) != 0;
        if (misses > SEEDS / 2)
            return INFINITY;
    }
    return median(times, SEEDS);
}

int main(int argc, char **argv)
{
    static struct table table = {
        "stress_defects",
        "Milliseconds to the finding, the median of 3 seeds; never: not in " TIME_LIMIT " s",
        .corner = "Defect"};
    struct words names = {0};
    words_add_all(&names, (const char *const *)argv + 1);
    if (argc == 1)
        names = words_split(
            process_capture(&(struct process){.argv = LIST(linfuzz(), "list")}, NULL), "\n");
    for (size_t i = 0; i < names.count; i++) {
        if (!strchr(names.items[i], ':'))
            continue;
        note("%s", names.items[i]);
        double *row = table_add_row(&table, "%s", names.items[i]);
        for (size_t m = 0; m < sizeof methods / sizeof *methods; m++) {
            table.columns[m].heading = methods[m].heading;
            row[m] = median_over_seeds(names.items[i], &methods[m]);
        }
    }
    table_print(&table);
    return 0;
}
