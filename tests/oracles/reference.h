/* The models once more, written as plainly as possible and sharing no code with the judge, and a
 * checker that tries every order. */
#ifndef TESTS_ORACLES_REFERENCE_H
#define TESTS_ORACLES_REFERENCE_H

#include "oracles/model.h"

enum { BRUTE_FORCE_MAX_OPS = 12 };

struct reference {
    struct visit *items; /* Sorted, or for a queue, stack or deque oldest first. */
    size_t count;
    int64_t custom[3];
};

/* A LINFUZZ_MODEL with a state of three words. */
extern const struct linfuzz_adapter reference_custom;

/* Text i is i in bijective base 2, so that appending text 1 or 2 is arithmetic. */
const struct text *reference_texts(void);

struct reference reference_start(const struct model *model, struct visit *items);

/* Performs the operation and fills in its answer. A snapshot's answer is the state's items. */
void reference_run(const struct model *model, struct reference *state, struct op *op);

bool brute_force_accepts(const struct model *model, const struct history *history);

#endif
