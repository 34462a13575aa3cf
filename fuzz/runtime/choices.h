/* Reads a schedule's listed choices as fibers reach them, and records the choices made. */
#ifndef FUZZ_RUNTIME_CHOICES_H
#define FUZZ_RUNTIME_CHOICES_H

#include "fuzz/runtime/state.h"

void choices_begin(const struct schedule *schedule);

void choices_first_segment(struct fiber *fiber);
void choices_next_segment(struct fiber *fiber, uint64_t steps_taken);

/* The global step of the running fiber's next listed switch. */
static inline uint64_t choices_next_switch(const struct fiber *fiber)
{
    return fiber->next_switch ? fiber->origin + fiber->next_switch->index : NEVER;
}

/* Passes all listed switches up to `step`. Returns the last one's fiber, or MAX_FIBERS. */
unsigned choices_take_switch(struct fiber *fiber, uint64_t step);

/* The rest of the execution ignores the list. */
void choices_drop_list(void);

bool choices_has(enum choice_kind kind);
unsigned choices_lookup(const struct fiber *fiber, enum choice_kind kind, unsigned index,
                        unsigned otherwise);

void choices_record(enum choice_kind kind, uint64_t index, unsigned value);

/* The execution made a choice that no list can hold. */
void choices_overflow(void);

#endif
