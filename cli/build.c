#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/finding.h"
#include "cli/library.h"
#include "cli/result.h"
#include "cli/worker.h"

#define VARIANTS "none|thread|afl-none|afl-thread|static"

extern const struct command build_command;

static int run_build(int argc, char **argv)
{
    const char *out = DEFAULT_OUT "/bin";
    struct words variants = {0};
    const struct command_option options[] = {
        {"variant", VARIANTS, "build only this one; may be repeated", .list = &variants},
        {"out", "DIR", "where they go (default: " DEFAULT_OUT "/bin)", .text = &out},
        {0},
    };
    struct words operands = parse_options(&build_command, options, argc, argv);
    if (!variants.count)
        variants = words_split(VARIANTS, "|");
    struct target target = target_resolve(&operands);
    struct build build = build_instrumented(&target);
    worker_check_adapter(&(struct worker){&build, "none"});
    require_writable_folder(out);

    json_t *files = json_object();
    for (size_t i = 0; i < variants.count; i++) {
        const char *variant = variants.items[i];
        const char *path = path_join(out, format("%s-%s", target_file_label(&target), variant));
        copy_file(build_variant(&build, variant), path);
        json_object_set_new(files, variant, report_string(path));
        if (after_prefix(variant, "afl-") && !json_object_get(files, "afl-mutator")) {
            const char *mutator = path_join(out, "afl-mutator.so");
            copy_file(library_file("afl-mutator.so"), mutator);
            json_object_set_new(files, "afl-mutator", report_string(mutator));
        }
    }
    const char *name;
    json_t *path;
    json_object_foreach(files, name, path) if (!json_wanted) puts(json_string_value(path));
    result_print(json_pack("{ss so}", "verdict", verdict_name(VERDICT_OK), "files", files));
    return STATUS_OK;
}

const struct command build_command = {
    .name = "build",
    .operands = "TARGET",
    .summary = "write executables for plain libFuzzer, afl-fuzz and afl-cmin",
    .description = "Write a target's executables, and print their paths. `none` and `thread` take\n"
                   "libFuzzer's own flags, the `afl` ones are for afl-fuzz and afl-cmin, and\n"
                   "`static` has no fuzzer.",
    .examples = "linfuzz build efrb_bst --out bin && bin/efrb_bst-none -max_total_time=10\n"
                "linfuzz build adapter.c my_queue.c --variant afl-none",
    .takes_target = true,
    .run = run_build,
};
