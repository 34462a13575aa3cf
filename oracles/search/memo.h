/* The positions from which the search has failed.
 *
 * A position is a fingerprint, of the answered operations done and of the state, with a mask of the
 * unanswered ones spent. A failure also rules out every position that has spent more. */
#ifndef ORACLES_SEARCH_MEMO_H
#define ORACLES_SEARCH_MEMO_H

#include "oracles/budget.h"
#include "oracles/search/fingerprint.h"

/* All zeros is empty. */
struct memo {
    struct buffer table;
    size_t slots, count;
};

static inline void memo_clear(struct memo *memo) { memo->slots = memo->count = 0; }

bool memo_rules_out(const struct memo *memo, fingerprint_t position, uint64_t spent);

/* False if the memory is not to be had. */
bool memo_add(struct memo *memo, struct budget *budget, fingerprint_t position, uint64_t spent);

#endif
