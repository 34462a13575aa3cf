/* A subcommand and its options. Its --help is drawn from the same tables that parse it.
 *
 * To add one, define a `const struct command` in a file of its own and name it in main.c. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/text.h"

#include <stdint.h>

struct command {
    const char *name;
    const char *operands;    /* "TARGET" */
    const char *summary;     /* One line for the list of commands. */
    const char *description; /* Lines of at most 80 columns. Optional. */
    const char *examples;    /* Commands, one a line. */
    bool takes_target;       /* Words with one dash are compiler flags, kept among the operands. */
    /* argv[0] is the subcommand's name. Returns the exit status. */
    int (*run)(int argc, char **argv);
};

/* Exactly one of the pointers is set. Where it points stays as it is unless the option is given. */
struct command_option {
    const char *name;  /* Without the dashes. */
    const char *value; /* "DIR" in the help. With a '|', as in "thread|none", the only choices. */
    const char *help;
    bool *flag;
    const char **text;
    struct words *list; /* May be repeated. */
    double *seconds;    /* Above 0; takes the suffixes s, m and h. */
    uint64_t *number;
    uint64_t min, max; /* Of a number. A `max` of 0 is no bound. */
};

/* Reads --name VALUE and --name=VALUE wherever they stand, and returns the other words. `options`
 * ends in {0}. Every command also gets --json, and --help, which exits. */
struct words parse_options(const struct command *command, const struct command_option *options,
                           int argc, char **argv);

/* Dies unless there is exactly one operand. */
const char *only_operand(const struct command *command, const struct words *operands);
void no_operands(const struct command *command, const struct words *operands);

/* ". Did you mean X?" for the closest of `known`, or "" if none is close. */
const char *suggestion(const char *word, const struct words *known);

/* What a --seed that was not given holds, and what to use in its place. */
#define NO_SEED UINT64_MAX
uint64_t random_seed(void);

/* How the user called us, for commands to paste. */
extern const char *program_name;

#endif
