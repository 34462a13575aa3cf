/* Allocation and reclamation, and the two things that a thread takes in batches.
 *
 * A DISCARDED operation's records may stay on nodes for ever, so operations count their references.
 * The last one to go retires the operation, and after a grace period it is freed together with the
 * subtree that it replaced. A thread therefore never meets a reused address within one critical
 * section, and no compare-and-swap suffers from ABA.
 *
 * An operation's `action` pointer is not counted. It is followed only by a thread that has seen the
 * operation under way, and the node had not been retired then.
 */
#include <stdio.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

#include "nlp_rbtree.h"
#include "tree.h"

/* The priority counter and liburcu's queue are the only words that all inserts write, so a thread
 * goes to them once a batch. Batches grow with its use of the trees: what a thread holds back stays
 * a small share of what it has inserted. */
enum { INSERTS_FOR_GROWTH = 64, LARGEST_BATCH = 256 };

/* Retired operations that wait for one grace period. The thread that retired them frees them too,
 * a few at a time, so that malloc's per-thread cache serves its next inserts. */
struct batch {
    struct rcu_head rcu;
    struct nlp_operation *operations;
    struct batch *next;
    /* Set by liburcu's callback, and by the thread if it flushes. The second to come frees. */
    atomic_bool half_released;
};

static _Atomic uint64_t priority_counter;

static _Thread_local struct {
    uint64_t inserts;
    uint64_t next_priority, end_priority;
    struct nlp_operation *retired;
    uint64_t retired_count;
    struct batch *oldest, *newest;
} this_thread;

static uint64_t batch_size(void)
{
    uint64_t size = 1 + this_thread.inserts / INSERTS_FOR_GROWTH;
    return size < LARGEST_BATCH ? size : LARGEST_BATCH;
}

uint64_t nlp_next_priority(void)
{
    this_thread.inserts++;
    if (this_thread.next_priority == this_thread.end_priority) {
        uint64_t size = batch_size();
        this_thread.next_priority = atomic_fetch_add(&priority_counter, size);
        this_thread.end_priority = this_thread.next_priority + size;
    }
    return this_thread.next_priority++;
}

void *nlp_allocate(size_t size)
{
    void *memory = malloc(size);
    if (!memory) {
        perror("nlp_rbtree");
        abort();
    }
    return memory;
}

void nlp_free_subtree(const struct nlp_subtree *subtree, const struct nlp_node *top)
{
    for (enum nlp_mark mark = 0; mark < NLP_MARKS; mark++) {
        struct nlp_node *node = subtree->at[mark];
        if (node && node != top)
            free(node->above);
        free(node);
    }
}

static void free_operation(struct nlp_operation *op)
{
    struct nlp_replacement *replacement = atomic_load(&op->replacement);
    if (replacement)
        nlp_free_subtree(&replacement->old, replacement->old_top);
    free(replacement);
    free((void *)op->spent_override);
    free(op);
}

static void free_first(struct batch *batch)
{
    struct nlp_operation *op = batch->operations;
    batch->operations = op->next_retired;
    free_operation(op);
}

static void release_batch(struct rcu_head *head)
{
    struct batch *batch = caa_container_of(head, struct batch, rcu);
    if (!atomic_exchange(&batch->half_released, true))
        return;
    while (batch->operations)
        free_first(batch);
    free(batch);
}

static void submit_batch(void)
{
    struct batch *batch = nlp_allocate(sizeof *batch);
    *batch = (struct batch){.operations = this_thread.retired};
    this_thread.retired = NULL;
    this_thread.retired_count = 0;
    if (this_thread.oldest)
        this_thread.newest->next = batch;
    else
        this_thread.oldest = batch;
    this_thread.newest = batch;
    urcu_memb_call_rcu(&batch->rcu, release_batch);
}

/* Frees one operation whose grace period is over, if there is one. */
static void free_oldest(void)
{
    struct batch *batch = this_thread.oldest;
    if (!batch || !atomic_load(&batch->half_released))
        return;
    free_first(batch);
    if (!batch->operations) {
        this_thread.oldest = batch->next;
        free(batch);
    }
}

static void retire(struct nlp_operation *op)
{
    /* Two for one, so that a backlog shrinks. */
    free_oldest();
    free_oldest();
    op->next_retired = this_thread.retired;
    this_thread.retired = op;
    if (++this_thread.retired_count >= batch_size())
        submit_batch();
}

void nlp_rbtree_flush_thread(void)
{
    if (this_thread.retired)
        submit_batch();
    while (this_thread.oldest) {
        struct batch *batch = this_thread.oldest;
        this_thread.oldest = batch->next;
        release_batch(&batch->rcu);
    }
}

bool nlp_acquire(struct nlp_operation *op)
{
    unsigned seen = atomic_load(&op->references);
    while (seen != 0)
        if (atomic_compare_exchange_strong(&op->references, &seen, seen + 1))
            return true;
    return false;
}

void nlp_release(struct nlp_operation *op, unsigned references)
{
    if (atomic_fetch_sub(&op->references, references) == references)
        retire(op);
}

void nlp_free_node(struct nlp_node *node)
{
    struct nlp_record *record = atomic_load(&node->record);
    if (record && atomic_fetch_sub(&nlp_operation_of(record)->references, 1) == 1)
        free_operation(nlp_operation_of(record));
    free(node);
}
