/* The target's static variables, restored before each execution, and its thread-locals. */
#ifndef FUZZ_RUNTIME_STATICS_H
#define FUZZ_RUNTIME_STATICS_H

#include "fuzz/abi.h"
#include "fuzz/runtime/fiber.h"

void statics_init(void);
void statics_restore(void);
const void *statics_region(size_t *size);

/* For the fault handler: whether this was only the first write to a page of statics. */
bool statics_note_write(const void *address);

void statics_fresh_thread_locals(struct fiber *fiber);
const void *statics_thread_locals(const struct fiber *fiber, size_t *size);

/* The variable that holds the address, or NULL. For a thread-local, `owner` is its fiber. */
const struct variable *statics_variable_at(const void *address, size_t *offset, unsigned *owner);

#endif
