/* `linfuzz check` beside Porcupine, on Porcupine's own test data.
 *
 * Usage: porcupine PROGRAM FOLDER. FOLDER holds jepsen/ and kv/. PROGRAM is called as
 * `PROGRAM register|kv FILE...`; it checks each file with Porcupine, and prints the seconds that it
 * spent in CheckEvents. */
#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "oracles/verdict.h"

#include <stdlib.h>
#include <sys/wait.h>

enum { REPEATS = 11 };

static double wall_time(const struct words *command, const char *output)
{
    double start = wall_seconds();
    pid_t pid = process_start(
        &(struct process){.argv = command->items, .output = output, .errors = "/dev/null"});
    int status;
    if (waitpid(pid, &status, 0) < 0 || !WIFEXITED(status) || WEXITSTATUS(status) > STATUS_FINDING)
        die("%s failed", command->items[0]);
    return wall_seconds() - start;
}

static void compare(double *cells, const char *program, const char *model, const char *folder)
{
    struct words files = list_folder(folder), ours = {0}, theirs = {0};
    if (!files.count)
        die("%s holds no histories", folder);
    WORDS_ADD(&ours, "build/linfuzz", "check", "--model", model);
    WORDS_ADD(&theirs, program, model);
    words_add_all(&ours, files.items);
    words_add_all(&theirs, files.items);

    const char *output = scratch_path("output");
    double linfuzz[REPEATS], whole[REPEATS], checking[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        linfuzz[i] = wall_time(&ours, "/dev/null");
        remove_tree(output);
        whole[i] = wall_time(&theirs, output);
        checking[i] = strtod(read_file(output, NULL), NULL);
    }
    cells[0] = median(linfuzz, REPEATS) * 1000;
    cells[1] = median(whole, REPEATS) * 1000;
    cells[2] = median(checking, REPEATS) * 1000;
    cells[3] = cells[1] / cells[0];
    cells[4] = cells[2] / cells[0];
}

int main(int argc, char **argv)
{
    static struct table table = {
        .name = "check-porcupine",
        .title = "Checking each set of files in one call, in milliseconds of wall time",
        .corner = "Files",
        .columns = {{.heading = "linfuzz"},
                    {.heading = "Porcupine"},
                    {.heading = "Porcupine, without reading"},
                    {.heading = "Speed-up", .suffix = "x"},
                    {.heading = "Speed-up, without its reading", .suffix = "x"}},
    };
    if (argc != 3)
        die("usage: %s PROGRAM FOLDER", argv[0]);
    compare(table_add_row(&table, "etcd"), argv[1], "register", path_join(argv[2], "jepsen"));
    compare(table_add_row(&table, "kv"), argv[1], "kv", path_join(argv[2], "kv"));
    table_print(&table);
    return 0;
}
