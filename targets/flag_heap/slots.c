/* Transactions by flagging and helping, in the style of Brown, Ellen and Ruppert's LLX and SCX.
 *
 * A descriptor fixes every CAS beforehand, so any number of threads may run it, however late: each
 * CAS expects a stamp or a node that never comes back.
 *
 * Progress. Slots are flagged in ascending order, so a transaction that aborts after it has moved
 * one stamp was stopped at a higher slot. Such a chain ends in a commit.
 *
 * Reclamation. The thread that made a descriptor retires it once it is in no slot, together with
 * the nodes that it replaced and the dictionary entries that it closed. A helper touches nodes and
 * entries only after it has seen the state WRITING, when none of them had been retired, so its own
 * read-side section keeps their addresses from reuse. Flags expect stamps rather than addresses
 * because the descriptor that was there before may have been retired before the helper began.
 */
#include "slots.h"

#include <stdio.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

enum state { FLAGGING, WRITING, COMMITTED, ABORTED };

struct claim {
    struct slot *slot;
    uint64_t stamp;
    struct node *seen, *fresh;
    struct opdict_entry *entry; /* Of `seen`, if that is bubbling and is being replaced. */
    struct node *successor;     /* What `entry` is to hold; NULL closes it. */
};

struct descriptor {
    _Atomic(enum state) state;
    size_t count;
    struct claim claims[MAX_VIEWS];
    struct rcu_head rcu;
};

void *flag_heap_allocate(size_t size)
{
    void *memory = malloc(size);
    if (!memory) {
        fputs("flag_heap: out of memory\n", stderr);
        abort();
    }
    return memory;
}

static uint64_t flag_of(const struct descriptor *descriptor) { return (uintptr_t)descriptor + 1; }

static struct descriptor *descriptor_of(uint64_t info)
{
    return (struct descriptor *)(uintptr_t)(info - 1);
}

static bool flag_all(struct descriptor *descriptor)
{
    for (size_t i = 0; i < descriptor->count; i++) {
        const struct claim *claim = &descriptor->claims[i];
        uint64_t info = claim->stamp;
        if (!atomic_compare_exchange_strong(&claim->slot->info, &info, flag_of(descriptor)) &&
            info != flag_of(descriptor))
            return false;
    }
    return true;
}

static void replace(_Atomic(struct node *) *place, struct node *seen, struct node *fresh)
{
    atomic_compare_exchange_strong(place, &seen, fresh);
}

static void write_all(const struct descriptor *descriptor)
{
    for (size_t i = 0; i < descriptor->count; i++) {
        const struct claim *claim = &descriptor->claims[i];
        if (claim->fresh)
            replace(&claim->slot->node, claim->seen, claim->fresh);
        if (claim->entry)
            replace(&claim->entry->node, claim->seen, claim->successor);
    }
}

static void unflag_all(const struct descriptor *descriptor)
{
    for (size_t i = 0; i < descriptor->count; i++) {
        const struct claim *claim = &descriptor->claims[i];
        uint64_t info = flag_of(descriptor);
        atomic_compare_exchange_strong(&claim->slot->info, &info, claim->stamp + 2);
    }
}

/* Takes the transaction to its end from wherever it stands. True if it committed. */
static bool help(struct descriptor *descriptor)
{
    enum state state = atomic_load(&descriptor->state);
    if (state == FLAGGING) {
        enum state outcome = flag_all(descriptor) ? WRITING : ABORTED;
        /* The transaction takes effect at the CAS that stores WRITING. */
        if (atomic_compare_exchange_strong(&descriptor->state, &state, outcome))
            state = outcome;
    }
    if (state == WRITING) {
        write_all(descriptor);
        /* Before any slot is unflagged: from then on its node may be retired. */
        atomic_compare_exchange_strong(&descriptor->state, &state, COMMITTED);
    }
    unflag_all(descriptor);
    return state != ABORTED;
}

struct view flag_heap_read(struct flag_heap *heap, size_t index)
{
    struct view view = {.slot = &heap->slots[index], .content = {.slot = index, .status = EMPTY}};
    while (is_flagged(view.stamp = atomic_load(&view.slot->info)))
        help(descriptor_of(view.stamp));
    /* A node newer than the stamp was still current during this call, and dooms any transaction. */
    view.seen = atomic_load(&view.slot->node);
    if (view.seen)
        view.content = *view.seen;
    return view;
}

static struct node *fresh_node_of(const struct opdict_entry *owner, const struct view *views,
                                  size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (views[i].fresh && views[i].fresh->owner == owner)
            return views[i].fresh;
    return NULL;
}

static struct descriptor *describe(const struct view *views, size_t count)
{
    struct descriptor *descriptor = flag_heap_allocate(sizeof *descriptor);
    atomic_init(&descriptor->state, FLAGGING);
    descriptor->count = count;
    for (size_t i = 0; i < count; i++) {
        const struct view *view = &views[i];
        struct opdict_entry *entry = view->fresh ? view->content.owner : NULL;
        descriptor->claims[i] = (struct claim){
            .slot = view->slot,
            .stamp = view->stamp,
            .seen = view->seen,
            .fresh = view->fresh,
            .entry = entry,
            .successor = entry ? fresh_node_of(entry, views, count) : NULL,
        };
    }
    return descriptor;
}

static void free_committed(struct rcu_head *rcu)
{
    struct descriptor *descriptor = caa_container_of(rcu, struct descriptor, rcu);
    for (size_t i = 0; i < descriptor->count; i++) {
        const struct claim *claim = &descriptor->claims[i];
        if (claim->fresh)
            free(claim->seen);
        if (claim->entry && !claim->successor)
            free(claim->entry);
    }
    free(descriptor);
}

static void free_aborted(struct rcu_head *rcu)
{
    struct descriptor *descriptor = caa_container_of(rcu, struct descriptor, rcu);
    for (size_t i = 0; i < descriptor->count; i++)
        free(descriptor->claims[i].fresh);
    free(descriptor);
}

bool flag_heap_transact(const struct view *views, size_t count)
{
    struct descriptor *descriptor = describe(views, count);
    bool committed = help(descriptor);
    urcu_memb_call_rcu(&descriptor->rcu, committed ? free_committed : free_aborted);
    return committed;
}
