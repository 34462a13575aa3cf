/* Turns the latest execution, which was traced, into a report as docs/report-format.md has it. */
#ifndef FUZZ_ENGINE_EXPLAIN_H
#define FUZZ_ENGINE_EXPLAIN_H

#include "fuzz/runtime/runtime.h"

json_t *explain_execution(const struct outcome *result);

/* One line on standard error, unless all is well. */
void print_verdict(const struct outcome *result, const char *message);

/* steps.c: sets "sites", "steps", "steps_omitted" and "switches". */
void explain_steps(json_t *report);

#endif
