/* What a command concludes: its exit status, and with --json the one object on standard output. */
#ifndef CLI_RESULT_H
#define CLI_RESULT_H

#include "oracles/verdict.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

struct result {
    enum verdict verdict;
    enum finding_kind kind;
    uint64_t executions;
    double seconds;
    const char *finding; /* The folder. Optional. */
    const char *message; /* Optional. */
    json_t *extra;       /* An object with further keys, which result_finish releases. Optional. */
};

/* Set by --json. Nothing but the result may then go to standard output. */
extern bool json_wanted;

/* Prints the object if it is wanted, and returns the exit status. */
int result_finish(const struct result *result);

/* Prints any object in place of a result, if one is wanted, and releases it. */
void result_print(json_t *object);
void result_print_error(const char *message);

#endif
