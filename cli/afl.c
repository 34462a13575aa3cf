#include "cli/afl.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SAVED_PREFIX "id:"

void afl_require(void)
{
    if (!program_exists("afl-fuzz"))
        die("afl-fuzz is not on PATH. Install it with: sudo apt-get install afl++");
}

/* afl-fuzz reads one folder, wants it to stay still, and needs an input there that passes. */
static const char *gather_seeds(const struct search_settings *settings)
{
    const char *folder = fresh_path("afl-seeds");
    make_folders(folder);
    write_text(path_join(folder, "minimal"), "\n");
    struct words files = list_files(settings->corpus);
    for (size_t i = 0; i < settings->seeds.count; i++)
        words_add_all(&files, list_files(settings->seeds.items[i]).items);
    for (size_t i = 0; i < files.count; i++) {
        size_t size;
        char *bytes = try_read_file(files.items[i], &size); /* Another run may have removed it. */
        if (bytes && size <= INPUT_SIZE_LIMIT)
            write_file(format("%s/%zu", folder, i), bytes, size);
        free(bytes);
    }
    return folder;
}

static struct words environment(const struct searcher *searcher)
{
    struct words entries = {0};
    /* These spare the checks that would have us change the machine's settings. */
    WORDS_ADD(&entries, "AFL_SKIP_CPUFREQ=1", "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1",
              "AFL_NO_AFFINITY=1", "AFL_NO_UI=1", "AFL_NO_COLOR=1");
    WORDS_ADD(&entries, format("AFL_CUSTOM_MUTATOR_LIBRARY=%s", library_file("afl-mutator.so")),
              "AFL_CUSTOM_MUTATOR_ONLY=1", "AFL_DISABLE_TRIM=1",
              format("AFL_CRASH_EXITCODE=%d", STATUS_UNKNOWN));
    WORDS_ADD(&entries, format("LINFUZZ_STATUS=%s", searcher->status_file),
              format("LINFUZZ_FOUND=%s", path_absolute(searcher->found)),
              format("LINFUZZ_CORPUS=%s", path_absolute(searcher->settings->corpus)));
    if (searcher->settings->keep_going)
        words_add(&entries, "LINFUZZ_KEEP_GOING=1");
    return entries;
}

pid_t afl_start(struct searcher *searcher)
{
    if (searcher->afl_folder)
        remove_tree(searcher->afl_folder);
    searcher->afl_folder = fresh_path("afl");
    return process_start(&(struct process){
        .argv = LIST("afl-fuzz", "-i", gather_seeds(searcher->settings), "-o", searcher->afl_folder,
                     "-s", format("%" PRIu64, searcher->seed % INT_MAX), "-t",
                     format("%.0f", 1000 * HANG_CPU_SECONDS), "--", searcher_executable(searcher)),
        .environment = environment(searcher).items,
        .output = searcher->log,
        .errors = searcher->log,
        .own_group = true});
}

static const char *const saved_folders[] = {"crashes", "hangs", NULL};

bool afl_has_found(const struct searcher *searcher)
{
    for (const char *const *name = saved_folders; *name; name++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/default/%s", searcher->afl_folder, *name);
        if (folder_has_entry(path, SAVED_PREFIX))
            return true;
    }
    return false;
}

struct words afl_inputs(const struct searcher *searcher)
{
    struct words inputs = {0};
    for (const char *const *name = saved_folders; *name; name++) {
        struct words files = list_folder(format("%s/default/%s", searcher->afl_folder, *name));
        for (size_t i = 0; i < files.count; i++)
            if (after_prefix(path_name(files.items[i]), SAVED_PREFIX))
                words_add(&inputs, files.items[i]);
    }
    return inputs;
}

double afl_stability(const struct searcher *searcher)
{
    if (!searcher->afl_folder)
        return -1;
    char *stats = try_read_file(path_join(searcher->afl_folder, "default/fuzzer_stats"), NULL);
    const char *line = stats ? strstr(stats, "\nstability") : NULL;
    const char *colon = line ? strchr(line, ':') : NULL;
    double stability = colon ? strtod(colon + 1, NULL) : -1;
    free(stats);
    return stability;
}
