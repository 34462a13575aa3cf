#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/result.h"
#include "report/report.h"

#include <stdio.h>
#include <unistd.h>

#define KINDS "set, map, queue, stack, pqueue, deque, model, program"

extern const struct command new_command;

static int run_new(int argc, char **argv)
{
    const char *out = NULL;
    const struct command_option options[] = {
        {"out", "FILE", "write this new file, not standard output", .text = &out},
        {0},
    };
    struct words operands = parse_options(&new_command, options, argc, argv);
    if (!operands.count)
        die("new needs a KIND: " KINDS);
    const char *kind = only_operand(&new_command, &operands);
    struct words kinds = words_split(KINDS, ", ");
    if (!words_contain(&kinds, kind))
        die("unknown kind '%s'; the kinds are " KINDS "%s", kind, suggestion(kind, &kinds));

    const char *text = read_file(library_file(format("templates/%s.c", kind)), NULL);
    if (out && access(out, F_OK) == 0)
        die("%s is there already; it was left as it is", out);
    if (out) {
        write_text(out, text);
        note("Wrote %s. Try it with: %s fuzz %s --time 5", out, shell_quote(program_name),
             shell_quote(out));
    } else if (!json_wanted) {
        fputs(text, stdout);
    }
    result_print(json_pack("{ss so}", "verdict", verdict_name(VERDICT_OK), out ? "file" : "source",
                           report_string(out ? out : text)));
    return STATUS_OK;
}

const struct command new_command = {
    .name = "new",
    .operands = "KIND",
    .summary = "write an adapter to start from",
    .description = "Write an adapter that builds and passes as it stands. Put your structure in\n"
                   "place of its stand-in.\n\n"
                   "KIND is one of: " KINDS ".",
    .examples = "linfuzz new queue > adapter.c\n"
                "linfuzz new program --out lock_test.c",
    .run = run_new,
};
