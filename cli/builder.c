#include "cli/builder.h"

#include "cli/cache.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "cli/snapshot.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *compiler(void)
{
    const char *path = program_path(CLANG);
    if (!path)
        die(CLANG " is not on PATH. Install it with: sudo apt-get install " CLANG);
    return path;
}

static void add_if_set(struct words *key, const char *const *variables)
{
    for (; *variables; variables++)
        if (getenv(*variables))
            WORDS_ADD(key, *variables, getenv(*variables));
}

static struct words compile_command(const struct target *target, const char *const *flags)
{
    struct words command = {0};
    /* Sources written for gcc name warnings and optimisations that clang does not have. */
    WORDS_ADD(&command, compiler(), "-O2", "-mcx16", "-pthread", "-Wno-unknown-warning-option",
              "-Wno-ignored-optimization-argument");
    words_add_all(&command, target->compile_flags.items);
    WORDS_ADD(&command, "-isystem", library_path("include"), "-g");
    words_add_all(&command, flags);
    return command;
}

static const char *numbered(const char *folder, size_t index, const char *ending)
{
    return format("%s/%zu%s", folder, index, ending);
}

static pid_t start_compiler(const struct target *target, const struct words *command, size_t index,
                            const char *stage)
{
    struct words argv = {0};
    words_add_all(&argv, command->items);
    if (isatty(STDERR_FILENO) && !getenv("NO_COLOR"))
        words_add(&argv, "-fcolor-diagnostics");
    WORDS_ADD(&argv, "-MD", "-MT", "object", "-MF", numbered(stage, index, ".d"), "-c",
              target->sources.items[index], "-o", numbered(stage, index, ".o"));
    return process_start(&(struct process){
        .argv = argv.items, .folder = target->folder, .errors = numbered(stage, index, ".log")});
}

/* After a failure: true if gcc's laxer typing of atomics was all that the file needed. */
static bool retry_with_gcc_atomics(const struct target *target, const struct words *command,
                                   size_t index, const char *stage)
{
    if (!strstr(read_file(numbered(stage, index, ".log"), NULL), "address argument to atomic"))
        return false;
    struct words laxer = {0};
    words_add_all(&laxer, command->items);
    WORDS_ADD(&laxer, "-include", library_path("include/linfuzz_gcc_atomics.h"));
    return process_wait(start_compiler(target, &laxer, index, stage), INFINITY) == 0;
}

/* Compiles file i to STAGE/i.o, several at a time, and adds what was read to `inputs`. */
static void compile_sources(const struct target *target, const struct words *command,
                            const char *stage, struct words *inputs)
{
    size_t count = target->sources.count, started = 0;
    pid_t *compilers = allocated(calloc(count, sizeof *compilers));
    for (size_t i = 0; i < count; i++) {
        for (; started < count && started < i + usable_cores(); started++)
            compilers[started] = start_compiler(target, command, started, stage);
        int status = process_wait(compilers[i], INFINITY);
        bool compiled = status == 0 || retry_with_gcc_atomics(target, command, i, stage);
        fputs(read_file(numbered(stage, i, ".log"), NULL), stderr);
        if (!compiled) {
            for (size_t other = i + 1; other < started; other++)
                process_kill(compilers[other]);
            die("%s does not compile", target->sources.items[i]);
        }
        read_dependencies(numbered(stage, i, ".d"), target->folder, inputs);
    }
    free(compilers);
}

/* `step` is a tool of the library that turns the bitcode files into one object. */
static void run_ir_step(const struct target *target, const char *step, const char *stage)
{
    struct words argv = {0};
    WORDS_ADD(&argv, library_file(step), "-o", path_join(stage, "target.o"));
    for (size_t i = 0; i < target->sources.count; i++)
        words_add(&argv, numbered(stage, i, ".o"));
    int status;
    const char *said = process_capture(&(struct process){.argv = argv.items}, &status);
    if (status != 0)
        die("cannot build %s: %s", words_quote(&target->sources),
            *said ? tool_message(said) : process_status_text(status));
    fputs(said, stderr);
    for (size_t i = 0; i < target->sources.count; i++)
        unlink(numbered(stage, i, ".o"));
}

static struct build compile(const struct target *target, const char *const *flags, const char *step)
{
    struct words command = compile_command(target, flags), key = {0}, searched = {0};
    WORDS_ADD(&key, step, target->folder);
    words_add_all(&key, command.items);
    words_add_all(&key, target->arguments.items);
    add_if_set(&key, LIST("CPATH", "C_INCLUDE_PATH"));
    words_add_all(&searched, target->include_folders.items);
    for (size_t i = 0; i < target->sources.count; i++)
        words_add(&searched, path_folder(target_path(target, target->sources.items[i])));

    const char *entry = cache_find(&key, &searched);
    if (!entry) {
        struct cache_stage stage = cache_begin();
        struct words inputs = {0};
        compile_sources(target, &command, stage.folder, &inputs);
        snapshot_take(target, &inputs, path_join(stage.folder, "snapshot"));
        words_add(&inputs, compiler());
        run_ir_step(target, step, stage.folder);
        words_add(&inputs, library_path(step));
        entry = cache_commit(&stage, &key, &inputs, &searched);
    }

    struct build build = {.target = *target, .snapshot = path_join(entry, "snapshot")};
    words_add(&build.objects, path_join(entry, "target.o"));
    return build;
}

struct build build_instrumented(const struct target *target)
{
    return compile(target,
                   LIST("-Xclang", "-disable-llvm-passes", "-fno-delete-null-pointer-checks",
                        "-fno-omit-frame-pointer", "-fno-stack-protector", "-U_FORTIFY_SOURCE",
                        "-emit-llvm"),
                   "instrument");
}

struct build build_native(const struct target *target, const char *const *flags)
{
    struct words all = {0};
    WORDS_ADD(&all, "-Xclang", "-disable-llvm-passes", "-fno-optimize-sibling-calls",
              "-U_FORTIFY_SOURCE", "-emit-llvm");
    words_add_all(&all, flags);
    return compile(target, all.items, "stress-prepare");
}

static struct words link_command(const struct build *build, const char *const *before,
                                 const char *const *after)
{
    struct words command = {0};
    WORDS_ADD(&command, compiler(), "-fuse-ld=lld", "-pthread", "-L", library_folder());
    words_add_all(&command, before);
    words_add_all(&command, build->objects.items);
    const struct target *target = &build->target;
    for (size_t i = 0; i < target->link_words.count; i++) {
        const char *word = target->link_words.items[i];
        words_add(&command, *word == '-' ? word : target_path(target, word));
        if (*word != '-') /* A shared library is looked for again at run time. */
            WORDS_ADD(&command, "-Xlinker", "-rpath", "-Xlinker",
                      path_folder(target_path(target, word)));
    }
    for (size_t i = 0; i < target->library_folders.count; i++)
        WORDS_ADD(&command, "-Xlinker", "-rpath", "-Xlinker", target->library_folders.items[i]);
    words_add_all(&command, after);
    return command;
}

/* NULL if it does not link. The linker's messages go to `log`, or else to standard error. */
static const char *try_link(const struct build *build, const char *const *before,
                            const char *const *after, const char *log)
{
    const struct target *target = &build->target;
    struct words command = link_command(build, before, after), key = {0};
    words_add_all(&key, command.items);
    add_if_set(&key, LIST("LIBRARY_PATH"));
    const char *entry = cache_find(&key, &target->library_folders);
    if (!entry) {
        struct cache_stage stage = cache_begin();
        struct words inputs = {0};
        for (size_t i = 0; i < command.count; i++)
            if (*command.items[i] == '@')
                words_add(&inputs, command.items[i] + 1);
        const char *dependencies = path_join(stage.folder, "link.d");
        WORDS_ADD(&command, "-Xlinker", format("--dependency-file=%s", dependencies), "-o",
                  path_join(stage.folder, "target"));
        if (process_run(&(struct process){
                .argv = command.items, .folder = target->folder, .errors = log}) != 0)
            return NULL;
        read_dependencies(dependencies, target->folder, &inputs);
        entry = cache_commit(&stage, &key, &inputs, &target->library_folders);
    }
    return path_join(entry, "target");
}

const char *build_link(const struct build *build, const char *const *before,
                       const char *const *after)
{
    const char *executable = try_link(build, before, after, NULL);
    if (!executable)
        die("%s does not link. Is a C file or a library missing from the command?",
            target_label(&build->target));
    return executable;
}

const char *build_try_link(const struct build *build, const char *const *before,
                           const char *const *after)
{
    return try_link(build, before, after, "/dev/null");
}

bool build_links_statically(const struct build *build)
{
    return build_try_link(build, LIST(format("@%s", library_file("static.link"))), NULL);
}

const char *build_variant(const struct build *build, const char *variant)
{
    /* Remembered, so that one command never runs two versions of a variant. */
    static struct words known; /* Pairs of a name and an executable. */
    const char *name = format("%s %s", variant, build->objects.items[0]);
    for (size_t i = 0; i < known.count; i += 2)
        if (equal(known.items[i], name))
            return known.items[i + 1];
    const char *executable =
        build_link(build, LIST(format("@%s", library_file(format("%s.link", variant)))), NULL);
    WORDS_ADD(&known, name, executable);
    return executable;
}
