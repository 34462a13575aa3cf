/* Changes to a scenario that keep the schedule's choices with the operations they belong to. */
#ifndef FUZZ_INPUT_EDIT_H
#define FUZZ_INPUT_EDIT_H

#include "fuzz/input/input.h"

/* Lists are numbered as their threads, and the prefix comes after the last possible one. */
enum { PREFIX_LIST = MAX_THREADS };

struct op_list *list_of(struct scenario *scenario, unsigned list);
unsigned concurrent_op_count(const struct scenario *scenario);

/* Does nothing to a full list. */
void insert_op(struct input *input, unsigned list, unsigned at, struct input_op op);
void remove_ops(struct input *input, unsigned list, unsigned at, unsigned count);

/* With only MIN_THREADS left, the thread is emptied instead. */
void remove_thread(struct input *input, unsigned thread);

void remove_choices(struct schedule *schedule, unsigned at, unsigned count);
/* Replaces a choice at the same address. */
void add_choice(struct schedule *schedule, struct choice choice);

#endif
