/* Compares the judge's special algorithms with the plain search, on random small histories. */
#ifndef TESTS_ORACLES_AGREEMENT_H
#define TESTS_ORACLES_AGREEMENT_H

#include "oracles/model.h"

struct agreement {
    unsigned valid, broken;
    unsigned with_unanswered, with_empty;
    unsigned fell_back; /* Histories that the fast check left to the search. */
    unsigned disagreements;
};

/* A set or map is split by key. A queue, stack or priority queue has distinct values, and if
 * `bounded` a capacity. Prints the first history on which the two differ. */
struct agreement compare_with_search(enum model_kind kind, bool bounded, unsigned histories);

#endif
