/* The Node Lock Protocol: claiming nodes, overriding, helping and reviving.
 *
 * Safety rests on three rules, and not on who wins a contest.
 * 1. An operation becomes LOCKED only after its own record has been seen on each of its nodes.
 * 2. A record is replaced only if its operation is OVERRIDEN or DISCARDED, and so can never lock.
 * 3. A REBALANCE record is replaced only by its own revival.
 * By 1 and 2, a LOCKED operation owns its nodes. Two nodes stay parent and child until one of them
 * is replaced, so all its helpers assemble the same subtree. Every red node with a red parent, and
 * a red root, holds a REBALANCE record; so by 3 no operation builds on another's violation.
 *
 * Progress: while nothing is FINALIZED the tree stands still, and `outranks` is a total order. A
 * thread that loses helps the winner, and whoever beats that one, before it tries again. So every
 * running thread comes to work for an operation that nothing in its way outranks.
 */
#include <assert.h>
#include <stdlib.h>

#include "tree.h"

/* Depths that were compared before a rotation can close a chain of overrides into a cycle, so a
 * walk along one stops after this many links. */
enum { LONGEST_CHAIN = 8 };

/* How far each mark's node lies above the node that is added or rebalanced. */
static const int height[NLP_MARKS] = {
    [NLP_REBALANCE] = 0, [NLP_PARENT] = 1, [NLP_UNCLE] = 1, [NLP_GRANDPARENT] = 2};

/* The operation that now speaks for a record, at the end of its chain of overrides. */
struct contender {
    struct nlp_operation *op;
    const struct nlp_details *details;
    int delta; /* Its depth minus that of the chain's first operation. */
};

static bool is_locking(const struct nlp_details *details)
{
    return details->status == NLP_LOCKING || details->status == NLP_LOCKING_REBALANCE;
}

static struct contender follow_overrides(struct nlp_operation *first)
{
    struct contender last = {.op = first, .details = atomic_load(&first->details)};
    for (int links = 0; last.details->status == NLP_OVERRIDEN && links < LONGEST_CHAIN; links++) {
        last.delta += last.details->delta;
        last.op = last.details->overrider;
        last.details = atomic_load(&last.op->details);
    }
    return last;
}

static bool is_under_way(const struct contender *contender)
{
    return is_locking(contender->details) || contender->details->status == NLP_LOCKED;
}

/* A rebalance beats an insert, and the higher of two rebalances the lower. Priority settles the
 * rest. `delta` is the depth of `op` minus that of `other`. */
static bool outranks(const struct nlp_operation *op, const struct nlp_operation *other, int delta)
{
    if (op->is_rebalance != other->is_rebalance)
        return op->is_rebalance;
    if (op->is_rebalance && delta != 0)
        return delta < 0;
    return op->priority < other->priority;
}

/* Returns the operation of a node that holds a REBALANCE record, revived if it was DISCARDED. */
static struct nlp_operation *revive(struct nlp_node *node)
{
    struct nlp_record *held = atomic_load(&node->record);
    assert(held->mark == NLP_REBALANCE);
    struct nlp_operation *op = nlp_operation_of(held);
    if (nlp_status_of(op) != NLP_DISCARDED)
        return op;
    struct nlp_operation *revived = nlp_new_rebalance(node, op->priority);
    if (atomic_compare_exchange_strong(&node->record, &held, &revived->records[NLP_REBALANCE])) {
        nlp_release(op, 1);
        return revived;
    }
    free(revived);
    return nlp_operation_of(held);
}

/* Competes for a node that holds another operation's record. Returns NULL if the record may now be
 * replaced, and otherwise the operation to help. */
static struct nlp_operation *compete(struct nlp_operation *op, enum nlp_mark mark,
                                     struct nlp_node *node, struct nlp_record *held)
{
    if (held->mark == NLP_REBALANCE)
        return revive(node);
    struct nlp_operation *holder = nlp_operation_of(held);
    for (;;) {
        struct contender last = follow_overrides(holder);
        if (last.op == op)
            return NULL;
        if (last.op == holder && last.details->status == NLP_FINALIZED)
            return holder; /* The node has left the tree. */
        if (!is_under_way(&last)) {
            nlp_discard(holder);
            return NULL;
        }
        if (node == op->action)
            return last.op; /* An insert does not compete for its first node. */
        int delta = height[mark] - height[held->mark] - last.delta;
        if (last.details->status == NLP_LOCKED || !outranks(op, last.op, delta))
            return last.op;
        if (nlp_override(last.op, last.details, op, delta))
            return NULL;
        if (!is_locking(atomic_load(&op->details)))
            return op;
    }
}

static bool replace_record(struct nlp_node *node, struct nlp_record *held, struct nlp_record *own)
{
    struct nlp_operation *op = nlp_operation_of(own);
    if (!nlp_acquire(op))
        return false;
    bool replaced = atomic_compare_exchange_strong(&node->record, &held, own);
    if (!replaced)
        nlp_release(op, 1);
    else if (held)
        nlp_release(nlp_operation_of(held), 1);
    return replaced;
}

/* Returns NULL once the node holds the record of `op`. Otherwise returns the operation to help,
 * which is `op` itself if its status has changed. */
static struct nlp_operation *claim(struct nlp_operation *op, enum nlp_mark mark,
                                   struct nlp_node *node)
{
    struct nlp_record *own = &op->records[mark];
    nlp_finish_maker(node);
    for (;;) {
        struct nlp_record *held = atomic_load(&node->record);
        if (held == own)
            return NULL;
        if (!is_locking(atomic_load(&op->details)))
            return op;
        struct nlp_operation *winner = held ? compete(op, mark, node, held) : NULL;
        if (winner)
            return winner;
        if (replace_record(node, held, own))
            return NULL;
    }
}

static struct nlp_operation *include(struct nlp_subtree *subtree, struct nlp_operation *op,
                                     enum nlp_mark mark, struct nlp_node *node)
{
    subtree->at[mark] = node;
    return claim(op, mark, node);
}

/* Claims the nodes that `op` needs, from the bottom up. Returns as `claim` does. */
static struct nlp_operation *assemble(struct nlp_subtree *subtree, struct nlp_operation *op)
{
    struct nlp_operation *winner = NULL;
    struct nlp_node *parent = op->action;
    if (op->is_rebalance) {
        winner = include(subtree, op, NLP_REBALANCE, op->action);
        parent = nlp_parent(op->action);
        if (winner || !parent->above)
            return winner; /* Under the sentinel, only the root is needed. */
    }
    winner = include(subtree, op, NLP_PARENT, parent);
    if (winner || !parent->red)
        return winner;
    struct nlp_node *grandparent = nlp_parent(parent);
    winner = include(subtree, op, NLP_GRANDPARENT, grandparent);
    if (winner)
        return winner;
    struct nlp_node *uncle =
        nlp_child(grandparent, nlp_opposite(nlp_side_of(grandparent, parent->key)));
    return uncle ? include(subtree, op, NLP_UNCLE, uncle) : NULL;
}

/* Returns the overrider to help, or discards `op` if there is none left. */
static struct nlp_operation *yield_to_overrider(struct nlp_operation *op)
{
    struct contender last = follow_overrides(op);
    if (is_under_way(&last))
        return last.op;
    nlp_discard(op);
    return NULL;
}

/* Takes anyone's operation as far as it will go. Returns NULL once it is FINALIZED or DISCARDED,
 * and otherwise the operation in its way. A rebalance that this thread starts joins `carried`. */
static struct nlp_operation *advance(struct nlp_operation *op, struct nlp_replacement **carried)
{
    for (;;) {
        const struct nlp_details *details = atomic_load(&op->details);
        if (details->status == NLP_FINALIZED || details->status == NLP_DISCARDED)
            return NULL;
        if (details->status == NLP_OVERRIDEN)
            return yield_to_overrider(op);

        struct nlp_subtree subtree = {0};
        struct nlp_operation *winner = assemble(&subtree, op);
        if (winner == op)
            continue;
        if (winner)
            return winner;
        if (is_locking(details))
            nlp_lock(op, details);
        if (nlp_status_of(op) != NLP_LOCKED)
            continue;

        struct nlp_replacement *unbalanced = nlp_transform(op, &subtree);
        if (unbalanced) {
            unbalanced->next_carried = *carried;
            *carried = unbalanced;
        }
        return NULL;
    }
}

static void help(struct nlp_operation *op, struct nlp_replacement **carried)
{
    while (op)
        op = advance(op, carried);
}

/* Returns true if the operation ends FINALIZED. A loser lets go of its nodes once it has helped. */
static bool attempt(struct nlp_operation *op, struct nlp_replacement **carried)
{
    struct nlp_operation *winner;
    while ((winner = advance(op, carried))) {
        help(winner, carried);
        nlp_discard(op);
    }
    return nlp_status_of(op) == NLP_FINALIZED;
}

bool nlp_run(struct nlp_operation *op)
{
    struct nlp_replacement *carried = NULL;
    bool finalized = attempt(op, &carried);
    while (carried) {
        struct nlp_node *red = carried->top;
        carried = carried->next_carried;
        while (!attempt(revive(red), &carried))
            continue;
    }
    return finalized;
}
