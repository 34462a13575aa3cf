/* Foresight for the search of a container with distinct values. Two adds that overlap in a queue or
 * stack must go in the order that their takes call for; without looking ahead the search would
 * learn that only on reaching the takes, having tried every order of the adds in between. An
 * unanswered add whose value nobody saw is of no use, unless it explains a refusal.
 *
 * Operations are named by their positions in the selection. */
#ifndef ORACLES_SEARCH_GUIDE_H
#define ORACLES_SEARCH_GUIDE_H

#include "oracles/distinct/lifetimes.h"

struct guide {
    const struct lifetimes *lifetimes;
    const struct selection *selection;
    enum model_kind kind;
    bool refusals; /* Some add was refused. */
    /* A queue: the earliest end of a take, among the values added from this position on.
     * A stack: the same among a pushed value and those beneath it. */
    uint32_t *deadline;
    uint32_t *beneath; /* A stack: 1 + the position of the push under each push, or 0. */
    uint32_t *top;     /* A stack: the same for its top, at each depth of the search. */
    struct buffer buffer;
};

/* False if the memory is not to be had. */
bool guide_start(struct guide *guide, const struct model *model, const struct selection *selection,
                 const struct lifetimes *lifetimes, bool refusals, struct budget *budget);

/* Whether `add` may go before `other`, which is not yet placed. */
bool guide_allows_before(const struct guide *guide, size_t add, size_t other);

/* Whether `add` may be the move at `depth`, with nothing placed from position `untouched` on. */
bool guide_allows_at(const struct guide *guide, size_t add, size_t depth, size_t untouched);

/* To be told of every move. */
void guide_follow(struct guide *guide, size_t position, size_t depth);

#endif
