/* Runs the linfuzz that was built beside the benchmark. */
#ifndef BENCH_SUPPORT_COMMAND_H
#define BENCH_SUPPORT_COMMAND_H

#include <jansson.h>

/* Adds --json to the arguments, and returns the result. A refusal ends the benchmark. */
json_t *run_json(const char *const *arguments);

/* "" if the key is missing. */
const char *text_at(const json_t *object, const char *key);

#endif
