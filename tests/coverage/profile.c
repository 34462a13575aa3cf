#include "tests/coverage/profile.h"

#include "cli/builder.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char llvm_cov[] = "llvm-cov-" LINFUZZ_LLVM;
static const char llvm_profdata[] = "llvm-profdata-" LINFUZZ_LLVM;

/* Places in the arrays that `llvm-cov export` writes. All of them start with a position. */
enum { LINE, COLUMN, SEGMENT_COUNT = 2, BRANCH_TRUE = 4, BRANCH_FALSE = 5 };

static void run_or_die(struct process process)
{
    int status = process_run(&process);
    if (status != 0)
        die("%s ended with %s", process.argv[0], process_status_text(status));
}

static const char *write_list(const struct words *paths)
{
    const char *path = scratch_path("inputs");
    FILE *list = fopen(path, "w");
    if (!list)
        die("cannot write %s: %m", path);
    for (size_t i = 0; i < paths->count; i++)
        fprintf(list, "%s%c", paths->items[i], '\0');
    if (fclose(list) != 0)
        die("cannot write %s: %m", path);
    return path;
}

struct profile profile_corpus(const char *name, const char *corpus, const char *out)
{
    struct words inputs = list_files(corpus), operands = {0};
    if (!inputs.count)
        die("%s has no inputs", corpus);
    words_add(&operands, name);
    struct target target = target_resolve(&operands);
    WORDS_ADD(&target.compile_flags, "-fprofile-instr-generate", "-fcoverage-mapping");
    struct build build = build_instrumented(&target);
    const char *worker = build_link(
        &build, LIST(format("@%s", library_file("none.link")), "-fprofile-instr-generate"), NULL);

    const char *raw = scratch_path(format("%s.profraw", name));
    const char *merged = scratch_path(format("%s.profdata", name));
    const char *exported = scratch_path(format("%s.json", name));
    run_or_die((struct process){.argv = LIST(worker, "linfuzz:features", write_list(&inputs),
                                             "--output", scratch_path("features")),
                                .environment = LIST(format("LLVM_PROFILE_FILE=%s", raw))});
    run_or_die((struct process){.argv = LIST(llvm_profdata, "merge", raw, "-o", merged)});
    run_or_die((struct process){.argv = LIST(llvm_cov, "show", worker, "--instr-profile", merged,
                                             "--show-branches=count", "--show-expansions",
                                             "--format=html", "--output-dir", out)});
    run_or_die((struct process){.argv = LIST(llvm_cov, "export", worker, "--instr-profile", merged),
                                .output = exported});

    json_t *data = json_array_get(json_object_get(json_load_file(exported, 0, NULL), "data"), 0);
    json_t *files = json_object_get(data, "files");
    if (!json_array_size(files))
        die("%s found no source files of %s", llvm_cov, name);
    return (struct profile){.inputs = inputs.count, .files = files};
}

struct position {
    int64_t line, column;
};

static struct position locate(const char *source, const struct named_case *wanted)
{
    const char *anchor = strstr(source, wanted->anchor);
    const char *text = anchor ? strstr(anchor + strlen(wanted->anchor), wanted->text) : NULL;
    if (!text)
        return (struct position){0};
    struct position at = {1, 1};
    for (const char *c = source; c < text; c++)
        at = *c == '\n' ? (struct position){at.line + 1, 1}
                        : (struct position){at.line, at.column + 1};
    return at;
}

static int64_t field(const json_t *array, size_t index)
{
    return json_integer_value(json_array_get(array, index));
}

/* Negative, zero or positive as `array` starts before, at or after `at`. */
static int64_t compare(const json_t *array, struct position at)
{
    int64_t lines = field(array, LINE) - at.line;
    return lines ? lines : field(array, COLUMN) - at.column;
}

static int64_t times_run(const json_t *file, struct position at)
{
    int64_t count = 0;
    size_t index;
    const json_t *segment;
    json_array_foreach(json_object_get(file, "segments"), index, segment)
    {
        if (compare(segment, at) <= 0)
            count = field(segment, SEGMENT_COUNT);
    }
    return count;
}

/* The branch that starts at `at`, or else the first one inside a macro that is used there. */
static const json_t *branch_at(const json_t *file, struct position at)
{
    size_t index;
    const json_t *item;
    json_array_foreach(json_object_get(file, "branches"), index, item)
    {
        if (compare(item, at) == 0)
            return item;
    }
    json_array_foreach(json_object_get(file, "expansions"), index, item)
    {
        if (compare(json_object_get(item, "source_region"), at) == 0)
            return json_array_get(json_object_get(item, "branches"), 0);
    }
    return NULL;
}

static int64_t measure(const json_t *file, struct position at, enum measure how)
{
    if (how == RUN_AT_ALL)
        return times_run(file, at);
    const json_t *branch = branch_at(file, at);
    int64_t held = field(branch, BRANCH_TRUE), failed = field(branch, BRANCH_FALSE);
    return how == HOLDS || held < failed ? held : failed;
}

struct case_count profile_count(const struct profile *profile, const struct named_case *wanted)
{
    size_t index;
    const json_t *file;
    json_array_foreach(profile->files, index, file)
    {
        const char *path = json_string_value(json_object_get(file, "filename"));
        if (!equal(path_name(path), wanted->file))
            continue;
        char *source = read_file(path, NULL);
        struct position at = locate(source, wanted);
        free(source);
        return (struct case_count){at.line, at.line ? measure(file, at, wanted->measure) : 0};
    }
    return (struct case_count){0};
}
