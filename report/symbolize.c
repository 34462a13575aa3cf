/* Addresses become source positions, by way of LLVM's symbolizer. */
#include "report/arena.h"
#include "report/report.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A stack overflow leaves thousands of frames, and the innermost tell the story. */
enum { MAX_FRAMES = 256 };

static const char *string_at(const json_t *object, const char *key)
{
    const char *string = json_string_value(json_object_get(object, key));
    return string ? string : "";
}

/* Whole names are compared, since users have folders called fuzz/ too. */
static bool is_own_file(const char *path)
{
    static const char *const own_files[] = {OWN_FILES};
    size_t length = strlen(path);
    for (size_t i = 0; i < COUNT(own_files); i++) {
        size_t tail = strlen(own_files[i]);
        if (tail <= length && strcmp(path + length - tail, own_files[i]) == 0 &&
            (tail == length || path[length - tail - 1] == '/'))
            return true;
    }
    return false;
}

static bool is_scaffolding(const json_t *frame)
{
    static const char *const names[] = {"_start", "start_thread", "clone",       "__clone",
                                        "clone3", "__clone3",     "__restore_rt"};
    static const char *const prefixes[] = {"__libc_start", "__tsan",   "__sanitizer",
                                           "__wrap_",      "fuzzer::", "linfuzz_"};
    const char *function = string_at(frame, "function");
    for (size_t i = 0; i < COUNT(names); i++)
        if (strcmp(function, names[i]) == 0)
            return true;
    for (size_t i = 0; i < COUNT(prefixes); i++)
        if (strncmp(function, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return is_own_file(string_at(frame, "file"));
}

/* What the command prints, as JSON; NULL if it cannot be run. */
static json_t *read_json_from(const char *const *argv)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return NULL;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    bool started = posix_spawnp(&child, argv[0], &actions, NULL, (char **)argv, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);

    FILE *output = fdopen(ends[0], "r");
    json_t *answer = output ? json_loadf(output, 0, NULL) : NULL;
    if (output)
        fclose(output);
    else
        close(ends[0]);
    while (started && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return answer;
}

/* The symbolizer's query for a frame; NULL if the frame needs none or allows none. */
static const char *query_for(struct obstack *arena, const json_t *frame, const char *executable)
{
    const json_t *address = json_object_get(frame, "address");
    const char *module = *string_at(frame, "module") ? string_at(frame, "module") : executable;
    if (!address || !module || (strchr(module, '"') && strchr(module, '\'')))
        return NULL;
    unsigned long long offset = json_is_string(address)
                                    ? strtoull(json_string_value(address), NULL, 16)
                                    : (unsigned long long)json_integer_value(address);
    char quote = strchr(module, '"') ? '\'' : '"';
    return arena_format(arena, "%c%s%c 0x%llx", quote, module, quote, offset);
}

/* The symbolizer's answers, in an object keyed by query. */
static json_t *look_up(struct obstack *arena, const json_t *stacks, const char *executable)
{
    enum { FIXED_WORDS = 4 };
    const char **argv =
        arena_array(arena, FIXED_WORDS + json_array_size(stacks) * MAX_FRAMES + 1, sizeof *argv);
    memcpy(argv,
           (const char *[]){SYMBOLIZER, "--output-style=JSON", "--inlines", "--no-debuginfod"},
           FIXED_WORDS * sizeof *argv);
    size_t count = FIXED_WORDS;
    for (size_t i = 0; i < json_array_size(stacks); i++) {
        const json_t *frames = json_object_get(json_array_get(stacks, i), "frames");
        for (size_t j = 0; j < json_array_size(frames) && j < MAX_FRAMES; j++)
            if ((argv[count] = query_for(arena, json_array_get(frames, j), executable)))
                count++;
    }

    json_t *by_query = json_object();
    json_t *answers = count > FIXED_WORDS ? read_json_from(argv) : NULL;
    if (json_array_size(answers) == count - FIXED_WORDS)
        for (size_t i = FIXED_WORDS; i < count; i++)
            json_object_set_nocheck(by_query, argv[i], json_array_get(answers, i - FIXED_WORDS));
    json_decref(answers);
    return by_query;
}

/* One address stands for several frames where calls were inlined. */
static void append_resolved(json_t *frames, json_t *frame, const json_t *answer)
{
    const json_t *symbols = json_object_get(answer, "Symbol");
    size_t before = json_array_size(frames);
    for (size_t i = 0; i < json_array_size(symbols); i++) {
        const json_t *symbol = json_array_get(symbols, i);
        const char *function = string_at(symbol, "FunctionName");
        if (*function)
            json_array_append_new(frames,
                                  json_pack("{s:s, s:s, s:I}", "function", function, "file",
                                            string_at(symbol, "FileName"), "line",
                                            json_integer_value(json_object_get(symbol, "Line"))));
    }
    if (json_array_size(frames) == before)
        json_array_append(frames, frame);
}

/* A crash that lies wholly in the runtime keeps its stack: the fault may be linfuzz's own. */
static void drop_scaffolding(json_t *frames, bool crashed)
{
    size_t users = 0;
    for (size_t i = 0; i < json_array_size(frames); i++)
        users += !is_scaffolding(json_array_get(frames, i));
    for (size_t i = json_array_size(frames); (users > 0 || !crashed) && i-- > 0;)
        if (is_scaffolding(json_array_get(frames, i)))
            json_array_remove(frames, i);
}

void report_symbolize(json_t *report, const char *executable)
{
    struct obstack arena;
    arena_init(&arena);
    json_t *stacks = json_object_get(report, "stacks");
    json_t *answers = look_up(&arena, stacks, executable);
    for (size_t i = 0; i < json_array_size(stacks); i++) {
        json_t *stack = json_array_get(stacks, i);
        json_t *frames = json_object_get(stack, "frames");
        json_t *resolved = json_array();
        for (size_t j = 0; j < json_array_size(frames) && j < MAX_FRAMES; j++) {
            json_t *frame = json_array_get(frames, j);
            const char *query = query_for(&arena, frame, executable);
            append_resolved(resolved, frame, query ? json_object_get(answers, query) : NULL);
        }
        drop_scaffolding(resolved, strcmp(string_at(report, "kind"), "crash") == 0);
        json_object_set_new(stack, "frames", resolved);
    }
    json_decref(answers);
    arena_free(&arena);
}
