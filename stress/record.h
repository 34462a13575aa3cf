/* The supervisor's own copy of a round's history. */
#ifndef STRESS_RECORD_H
#define STRESS_RECORD_H

#include "stress/stage.h"

/* A history starts from an empty structure, so what a set held when the round began stands at its
 * front, as inserts that come before every real operation. */
struct record {
    struct history history;
    size_t carried;
    uint64_t concurrent_from, readback_from; /* Times. */
};

/* False if memory is short. */
bool record_init(struct record *record, struct stage *stage);
void record_start_life(struct record *record);

/* Takes in the operations that were called, even if the round was cut short. */
void record_gather(struct record *record, const struct stage *stage);

/* Puts what the round's read-back found in place of the history, for the next round. */
void record_carry_over(struct record *record, const struct stage *stage);

/* "prefix", "concurrent" or "readback". */
const char *record_phase(const struct record *record, const struct op *op);

#endif
