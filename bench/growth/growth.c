/* What an execution costs as threads, operations and static data grow tenfold. Run it from the top
 * folder. */
#include "bench/support/table.h"
#include "cli/builder.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "fuzz/engine/status.h"

#include <unistd.h>

#define EXECUTIONS "50000"

static const struct size {
    const char *label;
    unsigned threads, operations, static_bytes;
} sizes[] = {
    {"2 threads of 5 operations, 1 KiB of statics", 2, 5, 1 << 10},
    {"20 threads", 20, 5, 1 << 10},
    {"50 operations", 2, 50, 1 << 10},
    {"10 KiB of statics", 2, 5, 10 << 10},
    {"100 KiB of statics", 2, 5, 100 << 10},
    {"10 MiB of statics", 2, 5, 10 << 20},
};

static double microseconds_per_execution(const struct build *build, const char *variant)
{
    const char *status_file = scratch_path("status"), *log = scratch_path("log");
    unlink(status_file);
    int status = process_run(
        &(struct process){.argv = LIST(build_variant(build, variant), "linfuzz:search", "--status",
                                       status_file, "--executions", EXECUTIONS),
                          .output = log,
                          .errors = log});
    if (status != 0)
        die("the search ended with %s:\n%s", process_status_text(status), read_file(log, NULL));
    const struct worker_status *figures = (const void *)read_file(status_file, NULL);
    return (double)figures->cpu_ns / 1e3 / (double)figures->executions;
}

int main(void)
{
    static struct table table = {"growth", "CPU time of one execution", "Program",
                                 .columns = {{"Fast build", .suffix = " µs"},
                                             {"of the first row", .suffix = "x"},
                                             {"TSan build", .suffix = " µs"},
                                             {"of the first row", .suffix = "x"}}};
    for (const struct size *size = sizes; size < sizes + sizeof sizes / sizeof *sizes; size++) {
        struct words operands = {0};
        WORDS_ADD(&operands, "bench/growth/subject.c", format("-DTHREADS=%u", size->threads),
                  format("-DOPERATIONS=%u", size->operations),
                  format("-DSTATIC_BYTES=%u", size->static_bytes));
        struct target target = target_resolve(&operands);
        struct build build = build_instrumented(&target);
        double *cells = table_add_row(&table, "%s", size->label);
        for (size_t column = 0; column < 4; column += 2) {
            cells[column] = microseconds_per_execution(&build, column ? "thread" : "none");
            cells[column + 1] = cells[column] / table.rows[0].cells[column];
        }
    }
    table_print(&table);
    return 0;
}
