/* `linfuzz check` on files of one and ten million operations: CPU time, memory, and their growth.
 * It needs 1 GiB of temporary space. */
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "oracles/files/write.h"
#include "tests/oracles/simulate.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SMALL = 1000000, LARGE = 10 * SMALL, SET_KEYS = 10000 };

struct cost {
    double seconds, mib;
};

/* In a process of its own, since a child's peak memory starts at its parent's. */
static void write_history(const char *path, const struct workload *workload)
{
    int status = 1;
    pid_t writer = fork();
    if (writer == 0) {
        uint64_t seed = 1;
        struct history history = simulate(workload, &seed);
        FILE *out = fopen(path, "w");
        _exit(!out || !history_write(out, &workload->model, &history));
    }
    if (writer < 0 || waitpid(writer, &status, 0) < 0 || status != 0)
        die("cannot write %s", path);
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static struct cost cost_of_check(const char *linfuzz, const char *path)
{
    pid_t pid = process_start(
        &(struct process){.argv = LIST(linfuzz, "check", path), .output = "/dev/null"});
    struct rusage usage;
    int status;
    if (wait4(pid, &status, 0, &usage) < 0 || status != 0)
        die("%s did not pass", path);
    return (struct cost){seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
                         (double)usage.ru_maxrss / 1024};
}

/* The short file runs before and after the long one, since a shared machine's speed drifts. */
static void measure(double *cells, const char *linfuzz, enum model_kind kind)
{
    const char *small_path = scratch_path("small.jsonl"), *large_path = scratch_path("large.jsonl");
    struct workload workload = {.model.kind = kind,
                                .ops = SMALL,
                                .threads = 8,
                                .keys = kind == MODEL_SET ? SET_KEYS : 0,
                                .queries = true};
    write_history(small_path, &workload);
    workload.ops = LARGE;
    write_history(large_path, &workload);
    struct cost before = cost_of_check(linfuzz, small_path);
    struct cost large = cost_of_check(linfuzz, large_path);
    cells[0] = (before.seconds + cost_of_check(linfuzz, small_path).seconds) / 2;
    cells[1] = large.seconds;
    cells[2] = cells[1] / cells[0];
    cells[3] = large.mib;
}

int main(int argc, char **argv)
{
    static const enum model_kind kinds[] = {MODEL_QUEUE, MODEL_STACK, MODEL_PQUEUE, MODEL_SET};
    static struct table table = {
        .name = "check-scale",
        .title = "Reading and checking a JSON Lines file of 8 threads",
        .corner = "Model",
        .columns = {{.heading = "1 million", .suffix = " s"},
                    {.heading = "10 million", .suffix = " s"},
                    {.heading = "Ratio"},
                    {.heading = "Peak memory", .suffix = " MiB"}},
    };
    const char *linfuzz = argc > 1 ? argv[1] : "build/linfuzz";
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        measure(table_add_row(&table, "%s", model_name(kinds[i])), linfuzz, kinds[i]);
    table_print(&table);
    return 0;
}
