/* The small part of a failed round that its report shows and that the fuzzer starts from. */
#ifndef STRESS_PART_H
#define STRESS_PART_H

#include "oracles/model.h"

#include <jansson.h>

/* Marks, in `chosen`, the operations that a report of the judge's names. If it names none, marks
 * all of a short history, or else the last few of each thread before `end` and those that never
 * answered. */
void part_choose(const struct history *history, const json_t *report, uint64_t end, bool *chosen);

/* Writes two inputs for the fuzzer into `folder`: `part`, of the chosen operations alone, and
 * `context`, which adds as much of what went before as an input holds. Keys keep their order but
 * not their values. False, with errno set, if one could not be written. */
bool part_write_seeds(const char *folder, const struct linfuzz_adapter *adapter, unsigned threads,
                      const struct history *history, const bool *chosen);

#endif
