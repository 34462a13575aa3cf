#include "tests/support/support.h"

#include "oracles/verdict.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HANG_SECONDS = 300 };

struct run run_process(struct process process)
{
    process.output = scratch_path("run-output");
    process.errors = scratch_path("run-errors");
    if (process.timeout == 0)
        process.timeout = HANG_SECONDS;
    struct run run = {.status = process_run(&process)};
    run.output = read_file(process.output, NULL);
    run.errors = read_file(process.errors, NULL);
    run.json = json_loads(run.output, 0, NULL);
    return run;
}

const char *linfuzz_path(void)
{
    const char *path = getenv("LINFUZZ");
    return path_absolute(path ? path : "build/linfuzz");
}

const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

int64_t number_at(const json_t *object, const char *key)
{
    const json_t *number = json_object_get(object, key);
    return json_is_integer(number) ? json_integer_value(number) : -1;
}

const char *temp_folder(void)
{
    static unsigned made;
    const char *path = scratch_path(format("test-%u", made++));
    make_folders(path);
    return path;
}

const char *temp_file(const char *name, const char *text)
{
    const char *path = path_join(temp_folder(), name);
    write_text(path, text);
    return path;
}

void check_status(struct run run, int expected, const char *file, int line)
{
    if (run.status == expected)
        return;
    fprintf(stderr, "Expected exit status %d, got %s.\n-- output\n%s-- errors\n%s", expected,
            process_status_text(run.status), run.output, run.errors);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, bool wanted, const char *file, int line)
{
    if ((strstr(text, part) != NULL) == wanted)
        return;
    fprintf(stderr, "Expected %s\"%s\" in:\n%s\n", wanted ? "" : "no ", part, text);
    _fail(file, line);
}

void check_refused(struct run run, const char *cause, const char *file, int line)
{
    check_status(run, STATUS_BAD_INPUT, file, line);
    check_contains(run.errors, cause, true, file, line);
}
