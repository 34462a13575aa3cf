/* Calls the adapter's operations under their claims of progress, and writes the history. */
#ifndef FUZZ_RUNTIME_RECORDER_H
#define FUZZ_RUNTIME_RECORDER_H

#include "fuzz/runtime/runtime.h"

void recorder_init(const struct linfuzz_adapter *given);
void recorder_reset(void);

/* On the running fiber. Returns what the operation did. */
bool recorder_perform(void *self, const struct planned_op *planned);
void recorder_run_program(void *self);

#endif
