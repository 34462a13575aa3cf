/* Makes new inputs, and new ones from old. Nothing here is part of the input format. */
#ifndef FUZZ_INPUT_MUTATE_H
#define FUZZ_INPUT_MUTATE_H

#include "fuzz/input/input.h"
#include "fuzz/input/random.h"

struct mutator {
    struct random random;
    uint32_t offered;     /* The kind bytes that name an operation of the adapter; 0 if unknown. */
    unsigned max_threads; /* At least MIN_THREADS. */
    unsigned program_threads; /* For a closed program, which ignores the scenario; else 0. */
    bool favours_plain; /* Half the schedules switch at plain accesses, and not one in eight. */
    bool is_mature;     /* Shallow bugs would have shown by now. */
    unsigned scenarios_made, schedules_made; /* Counted only while they are kept plain. */
    /* Optional: how many points a fiber passed in a segment, when the input last ran. */
    unsigned (*segment_steps)(unsigned fiber, unsigned segment);
};

/* scenarios.c */
void generate_scenario(struct mutator *mutator, struct scenario *scenario);
void mutate_scenario(struct mutator *mutator, struct input *input);
/* Preempts an operation once more, a little later, for new operations of the same rival. Step by
 * step this builds a schedule that starves it. */
void starve_further(struct mutator *mutator, struct input *input);
/* Takes some of the other input's lists, each with its choices. */
void cross_inputs(struct mutator *mutator, struct input *input, const struct input *other);

/* schedules.c. `length` is the number of steps expected, or 0 if the scenario has not run yet. */
void generate_schedule(struct mutator *mutator, struct schedule *schedule, unsigned length);
void generate_schedule_by(struct mutator *mutator, struct schedule *schedule, unsigned length,
                          enum strategy_kind strategy, unsigned depth);
void mutate_schedule(struct mutator *mutator, struct input *input);

/* Any of the above, for an engine that wants one mutant at a time. */
void mutate_input(struct mutator *mutator, struct input *input);

#endif
