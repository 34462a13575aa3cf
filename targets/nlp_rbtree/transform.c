/* The transformation phase: copy the locked subtree, swap the copy in, and fix the up pointers.
 *
 * Any number of threads may do this for one operation. They first agree on one copy. Each later
 * step is a compare-and-swap from a replaced node, which never returns, so it happens once.
 */
#include <assert.h>
#include <stdlib.h>

#include "tree.h"

struct nlp_node *nlp_new_leaf(int64_t key, bool red)
{
    struct nlp_node *node = nlp_allocate(sizeof *node);
    *node = (struct nlp_node){.key = key, .red = red};
    return node;
}

static struct nlp_node *copy_node(const struct nlp_node *node)
{
    struct nlp_node *copy = nlp_new_leaf(node->key, node->red);
    copy->below[NLP_LEFT] = node->below[NLP_LEFT];
    copy->below[NLP_RIGHT] = node->below[NLP_RIGHT];
    return copy;
}

/* Joins two copies with a new edge. */
static void hang(struct nlp_node *parent, struct nlp_node *child)
{
    struct nlp_edge *edge = nlp_allocate(sizeof *edge);
    *edge = (struct nlp_edge){.up = parent, .down = child};
    parent->below[nlp_side_of(parent, child->key)] = edge;
    child->above = edge;
}

/* Makes `child` the parent of `parent`, which takes over its inner edge. */
static void rotate(struct nlp_node *parent, struct nlp_node *child)
{
    enum nlp_side side = nlp_side_of(parent, child->key);
    parent->below[side] = child->below[nlp_opposite(side)];
    hang(child, parent);
}

/* Links and colours the copies, and returns the new top. */
static struct nlp_node *rearrange(const struct nlp_subtree *copy)
{
    struct nlp_node *node = copy->at[NLP_REBALANCE];
    struct nlp_node *parent = copy->at[NLP_PARENT];
    struct nlp_node *grandparent = copy->at[NLP_GRANDPARENT];
    struct nlp_node *uncle = copy->at[NLP_UNCLE];
    if (!parent) {
        node->red = false; /* The root: every path gains a black node. */
        return node;
    }
    if (!grandparent) {
        hang(parent, node);
        return parent;
    }

    assert(!grandparent->red);
    grandparent->red = true;
    if (uncle)
        hang(grandparent, uncle);
    if (uncle && uncle->red) {
        uncle->red = false;
        parent->red = false;
        hang(parent, node);
        hang(grandparent, parent);
        return grandparent;
    }

    struct nlp_node *top = parent;
    if (nlp_side_of(parent, node->key) == nlp_side_of(grandparent, parent->key)) {
        hang(parent, node);
    } else {
        rotate(parent, node);
        top = node;
    }
    rotate(grandparent, top);
    top->red = false;
    return top;
}

static struct nlp_node *top_of(const struct nlp_subtree *old)
{
    if (old->at[NLP_GRANDPARENT])
        return old->at[NLP_GRANDPARENT];
    return old->at[NLP_PARENT] ? old->at[NLP_PARENT] : old->at[NLP_REBALANCE];
}

static struct nlp_replacement *build_replacement(struct nlp_operation *op,
                                                 const struct nlp_subtree *old)
{
    struct nlp_replacement *replacement = nlp_allocate(sizeof *replacement);
    *replacement = (struct nlp_replacement){.old = *old, .old_top = top_of(old)};
    struct nlp_subtree *copy = &replacement->copy;
    for (enum nlp_mark mark = 0; mark < NLP_MARKS; mark++) {
        if (old->at[mark]) {
            assert(atomic_load(&old->at[mark]->record) == &op->records[mark]);
            copy->at[mark] = copy_node(old->at[mark]);
        } else if (mark == NLP_REBALANCE) {
            copy->at[mark] = nlp_new_leaf(op->key, true);
        } else {
            continue;
        }
        atomic_init(&copy->at[mark]->maker, op);
    }

    struct nlp_node *top = rearrange(copy);
    top->above = replacement->old_top->above;
    /* A red top may have a red parent. It enters the tree already claimed for its rebalance. */
    if (top->red)
        atomic_init(&top->record, &nlp_new_rebalance(top, op->priority)->records[NLP_REBALANCE]);
    replacement->top = top;
    return replacement;
}

static void free_unused(struct nlp_replacement *replacement)
{
    if (replacement->top->red)
        free(nlp_operation_of(atomic_load(&replacement->top->record)));
    nlp_free_subtree(&replacement->copy, replacement->top);
    free(replacement);
}

static bool holds(const struct nlp_subtree *subtree, const struct nlp_node *node)
{
    for (enum nlp_mark mark = 0; mark < NLP_MARKS; mark++)
        if (subtree->at[mark] == node)
            return true;
    return false;
}

static void fix_up_pointers(struct nlp_operation *op, struct nlp_node *copy,
                            const struct nlp_subtree *old)
{
    for (enum nlp_side side = NLP_LEFT; side <= NLP_RIGHT; side++) {
        struct nlp_edge *edge = copy->below[side];
        if (!edge)
            continue;
        struct nlp_node *previous = atomic_load(&edge->up);
        if (holds(old, previous))
            atomic_compare_exchange_strong(&edge->up, &previous, copy);
        else
            assert(previous == copy || nlp_status_of(op) == NLP_FINALIZED);
    }
}

/* The caller has seen `op` LOCKED. Nothing that is touched here can have been retired by then,
 * because whoever claims one of the copies finalizes `op` first. */
static void swap_in(struct nlp_operation *op, const struct nlp_replacement *replacement)
{
    struct nlp_node *old_top = replacement->old_top;
    /* Linearization point of an insert that returns true. */
    atomic_compare_exchange_strong(&old_top->above->down, &old_top, replacement->top);
    for (enum nlp_mark mark = 0; mark < NLP_MARKS; mark++)
        if (replacement->copy.at[mark])
            fix_up_pointers(op, replacement->copy.at[mark], &replacement->old);
    nlp_finalize(op);
}

void nlp_finish_maker(struct nlp_node *node)
{
    struct nlp_operation *maker = atomic_load(&node->maker);
    if (maker && nlp_status_of(maker) == NLP_LOCKED)
        swap_in(maker, atomic_load(&maker->replacement));
}

/* Drops the references that the replaced nodes held, which retires them along with `op`. */
static void let_go(struct nlp_operation *op, const struct nlp_replacement *replacement)
{
    unsigned replaced = 0;
    for (enum nlp_mark mark = 0; mark < NLP_MARKS; mark++) {
        if (replacement->copy.at[mark])
            atomic_store(&replacement->copy.at[mark]->maker, NULL);
        if (replacement->old.at[mark])
            replaced++;
    }
    nlp_release(op, replaced);
}

struct nlp_replacement *nlp_transform(struct nlp_operation *op, const struct nlp_subtree *old)
{
    struct nlp_replacement *agreed = atomic_load(&op->replacement);
    if (!agreed) {
        struct nlp_replacement *own = build_replacement(op, old);
        if (atomic_compare_exchange_strong(&op->replacement, &agreed, own)) {
            swap_in(op, own);
            let_go(op, own);
            return own->top->red ? own : NULL;
        }
        free_unused(own);
    }
    swap_in(op, agreed);
    return NULL;
}
