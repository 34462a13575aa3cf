/* Operations and their changes of status. One compare-and-swap on `details` changes the meaning of
 * all of an operation's records at once. */
#include <stdlib.h>

#include "tree.h"

static const struct nlp_details locking = {.status = NLP_LOCKING};
static const struct nlp_details locking_rebalance = {.status = NLP_LOCKING_REBALANCE};
static const struct nlp_details locked = {.status = NLP_LOCKED};
static const struct nlp_details finalized = {.status = NLP_FINALIZED};
static const struct nlp_details discarded = {.status = NLP_DISCARDED};

static struct nlp_operation *new_operation(const struct nlp_details *details,
                                           struct nlp_node *action, int64_t key, uint64_t priority)
{
    struct nlp_operation *op = nlp_allocate(sizeof *op);
    *op = (struct nlp_operation){
        .details = details,
        .action = action,
        .key = key,
        .priority = priority,
        .references = 1,
        .records = {{NLP_REBALANCE}, {NLP_PARENT}, {NLP_GRANDPARENT}, {NLP_UNCLE}},
        .is_rebalance = details == &locking_rebalance,
    };
    return op;
}

struct nlp_operation *nlp_new_insert(struct nlp_node *parent, int64_t key, uint64_t priority)
{
    return new_operation(&locking, parent, key, priority);
}

struct nlp_operation *nlp_new_rebalance(struct nlp_node *node, uint64_t priority)
{
    return new_operation(&locking_rebalance, node, node->key, priority);
}

bool nlp_override(struct nlp_operation *loser, const struct nlp_details *seen,
                  struct nlp_operation *winner, int delta)
{
    if (!nlp_acquire(winner))
        return false;
    struct nlp_details *overriden = nlp_allocate(sizeof *overriden);
    *overriden = (struct nlp_details){.status = NLP_OVERRIDEN, .delta = delta, .overrider = winner};
    if (atomic_compare_exchange_strong(&loser->details, &seen, overriden))
        return true;
    free(overriden);
    nlp_release(winner, 1);
    return false;
}

void nlp_lock(struct nlp_operation *op, const struct nlp_details *seen)
{
    atomic_compare_exchange_strong(&op->details, &seen, &locked);
}

void nlp_finalize(struct nlp_operation *op)
{
    const struct nlp_details *seen = &locked;
    atomic_compare_exchange_strong(&op->details, &seen, &finalized);
}

void nlp_discard(struct nlp_operation *op)
{
    const struct nlp_details *seen = atomic_load(&op->details);
    do {
        if (seen == &locked || seen == &finalized || seen == &discarded)
            return;
    } while (!atomic_compare_exchange_strong(&op->details, &seen, &discarded));
    if (seen->status == NLP_OVERRIDEN) {
        op->spent_override = seen;
        nlp_release(seen->overrider, 1);
    }
}
