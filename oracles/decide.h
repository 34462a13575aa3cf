/* Chooses the algorithm that decides whether some operations are linearizable. */
#ifndef ORACLES_DECIDE_H
#define ORACLES_DECIDE_H

#include "oracles/search/search.h"

struct decider {
    struct budget budget;
    struct search *search; /* The calling thread's. */
    uint64_t steps;        /* The most that one search may take; 0 is no limit. */
    unsigned threads;
};

/* The smaller of `steps` and the decider's limit. */
static inline uint64_t decider_steps(const struct decider *decider, uint64_t steps)
{
    return decider->steps && decider->steps < steps ? decider->steps : steps;
}

/* Lists every operation in `ids`. False if memory runs out. */
bool select_all(const struct history *history, struct budget *budget, struct buffer *ids,
                struct selection *selection);

/* Lists in `ids` the operations that the model must account for: all but the weak queries, the
 * unanswered queries and the failures that may be spurious. False if memory runs out. */
bool select_judged(const struct model *model, const struct history *history, struct budget *budget,
                   struct buffer *ids, struct selection *selection);

/* On a finding, `selection` may have been narrowed to a part that fails by itself. */
enum verdict decide(struct decider *decider, const struct model *model,
                    struct selection *selection);

/* Decides each key's operations apart, on all of the decider's threads, and leaves out the queries
 * that look at several keys. On a finding, `selection` becomes one key's operations. */
enum verdict decide_by_key(struct decider *decider, const struct model *model,
                           struct selection *selection);

/* For a queue, stack, priority queue or deque. */
enum verdict decide_container(struct decider *decider, const struct model *model,
                              const struct selection *selection);

/* Decides a container's history as if all values were equal, which leaves only sizes to get wrong.
 * The decider's search then has the culprit. */
enum verdict decide_sizes(struct decider *decider, const struct model *model,
                          const struct selection *selection);

#endif
