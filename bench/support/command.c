#include "bench/support/command.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "oracles/verdict.h"

#include <unistd.h>

/* A benchmark lies in build/bench, or in a folder of its own there. */
static const char *linfuzz(void)
{
    const char *above = path_join(path_folder(own_path()), "../linfuzz");
    return access(above, X_OK) == 0 ? above : path_join(path_folder(own_path()), "../../linfuzz");
}

json_t *run_json(const char *const *arguments)
{
    struct words argv = {0};
    words_add(&argv, linfuzz());
    words_add_all(&argv, arguments);
    words_add(&argv, "--json");
    const char *log = scratch_path("log");
    int status;
    json_t *result = json_loads(
        process_capture(&(struct process){.argv = argv.items, .errors = log}, &status), 0, NULL);
    if (!result || status == STATUS_BAD_INPUT)
        die("%s failed:\n%s", words_quote(&argv), read_file(log, NULL));
    return result;
}

const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}
