#include "cli/command.h"
#include "cli/error.h"
#include "oracles/verdict.h"

#include <signal.h>
#include <stdio.h>

/* In the order of the help. X(name) stands for the `name_command` that cli/name.c defines. */
// clang-format off
#define COMMANDS(X)                                                                                \
    X(fuzz)                                                                                        \
    X(explore)                                                                                     \
    X(replay)                                                                                      \
    X(shrink)                                                                                      \
    X(record)                                                                                      \
    X(debug)                                                                                       \
    X(continuous)                                                                                  \
    X(cmin)                                                                                        \
    X(stress)                                                                                      \
    X(build)                                                                                       \
    X(new)                                                                                         \
    X(check)                                                                                       \
    X(list)                                                                                        \
    X(doctor)                                                                                      \
    /* end */
// clang-format on

#define DECLARE(name) extern const struct command name##_command;
#define ADDRESS(name) &name##_command,
COMMANDS(DECLARE)
static const struct command *const commands[] = {COMMANDS(ADDRESS) NULL};

static void print_usage(FILE *stream)
{
    fputs("Usage: linfuzz COMMAND [OPTION]...\n\n"
          "Finds bugs in concurrent C data structures by fuzzing their schedules.\n\n"
          "Commands:\n",
          stream);
    for (const struct command *const *command = commands; *command; command++)
        fprintf(stream, "  %-12s%s\n", (*command)->name, (*command)->summary);
    fputs("\nExamples:\n"
          "  linfuzz fuzz efrb_bst:delete-true-after-backtrack\n"
          "  linfuzz new queue > adapter.c\n"
          "  linfuzz fuzz adapter.c my_queue.c --time 60\n\n"
          "`linfuzz COMMAND --help` lists a command's options.\n"
          "Exit status: 0 nothing wrong found, 1 a finding, 2 bad input, 3 undecided.\n",
          stream);
}

static const struct command *find_command(const char *name)
{
    struct words names = {0};
    for (const struct command *const *command = commands; *command; command++) {
        if (equal(name, (*command)->name))
            return *command;
        words_add(&names, (*command)->name);
    }
    const char *hint = suggestion(name, &names);
    die("unknown command '%s'%s", name, *hint ? hint : ". See `linfuzz --help`");
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_BAD_INPUT;
    }
    if (equal(argv[1], "--version")) {
        puts("linfuzz " LINFUZZ_VERSION);
        return STATUS_OK;
    }
    if (!equal(argv[1], "help") && !equal(argv[1], "--help") && !equal(argv[1], "-h"))
        return find_command(argv[1])->run(argc - 1, argv + 1);
    if (argc > 2)
        return find_command(argv[2])->run(2, (char *[]){argv[2], "--help", NULL});
    print_usage(stdout);
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    if (argc > 0)
        program_name = argv[0];
    signal(SIGCHLD, SIG_DFL); /* If the caller ignored it, we could not wait for workers. */
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        die("cannot write to standard output: %m");
    return status;
}
