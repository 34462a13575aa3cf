/* The general check of linearizability: a memoised depth-first search for a sequential order. */
#ifndef ORACLES_SEARCH_SEARCH_H
#define ORACLES_SEARCH_SEARCH_H

#include "oracles/search/guide.h"
#include "oracles/search/machine.h"
#include "oracles/verdict.h"

struct search_task {
    const struct model *model;
    /* No weak queries, and for a model that uses texts one key. */
    struct selection selection;
    uint64_t steps; /* The most that it may take; 0 is no limit. */
    /* NULL, or for each selected operation whether an order may leave it out. */
    const bool *optional;
    /* NULL, or foresight. It rules out `optional`, and leaves no culprit. */
    struct guide *guide;
    /* NULL, or a flag that another thread sets when the answer is no longer wanted. */
    const atomic_bool *cancelled;
};

/* Keeps its working memory from one task to the next. */
struct search;

/* NULL if the memory is not to be had. */
struct search *search_new(struct budget *budget);
void search_free(struct search *search);

enum verdict search_for_order(struct search *search, const struct search_task *task);

/* How many steps the last run took. */
uint64_t search_steps(const struct search *search);

/* After a finding: the operation that no order gets past, as a position in the selection. */
uint32_t search_culprit(const struct search *search);

/* After a finding: goes back to the longest order that stops at the culprit. Writes it to `order`,
 * which has room for the whole selection, and returns the model in the state that it leads to.
 * NULL if a limit was hit. */
struct machine *search_longest_order(struct search *search, struct selection *order);

#endif
