/* The heap's operations, as sequences of transactions (slots.h) that any thread may carry on.
 *
 * Invariant: a node that is not bubbling down is no larger than any descendant that is not bubbling
 * up. The heap's contents are the nodes that are not bubbling up, so a DONE root is their minimum.
 * An insert therefore takes effect when its node stops bubbling up, and a delete when it replaces
 * the root.
 *
 * A node that bubbles up gives way to a bubbling parent, and one that bubbles down only to a child
 * that bubbles down. So giving way ends, at a step that shortens the travel still to be done.
 */
#include "flag_heap.h"

#include "slots.h"

#include <errno.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

/* What a step returns when it did not give way to another slot. */
#define NO_SLOT SIZE_MAX

enum attempt { SUCCEEDED, REFUSED, INTERRUPTED };

/* Plans a copy of `node` for the viewed slot. */
static void put(struct view *view, struct node node)
{
    node.slot = view->content.slot;
    if (node.slot == ROOT_SLOT && node.status == BUBBLING_UP)
        node = (struct node){.value = node.value, .slot = ROOT_SLOT, .status = DONE};
    view->fresh = flag_heap_allocate(sizeof *view->fresh);
    *view->fresh = node;
}

static void put_done(struct view *view, int64_t value)
{
    put(view, (struct node){.value = value, .status = DONE});
}

/* A node, not NULL: a late helper of an earlier insert may still expect NULL here. */
static void put_empty(struct view *view) { put(view, (struct node){.status = EMPTY}); }

static void swap(struct view *parent, struct view *child)
{
    put(parent, child->content);
    put(child, parent->content);
}

static size_t bubble_up(struct flag_heap *heap, const struct view *start)
{
    struct view views[] = {flag_heap_read(heap, start->content.slot / 2), *start};
    struct view *parent = &views[0], *child = &views[1];
    if (parent->content.status == BUBBLING_DOWN || parent->content.status == BUBBLING_UP)
        return parent->content.slot;
    /* Linearization point of insert: the transaction that settles the node or makes it the root. */
    if (child->content.value < parent->content.value)
        swap(parent, child);
    else
        put_done(child, child->content.value);
    flag_heap_transact(views, 2);
    return NO_SLOT;
}

static size_t bubble_down(struct flag_heap *heap, const struct view *start)
{
    struct view views[MAX_VIEWS] = {*start};
    struct view *parent = &views[0], *smallest = parent;
    size_t count = 1, left = 2 * parent->content.slot;
    for (size_t index = left; index <= left + 1 && index <= heap->capacity; index++) {
        struct view *child = &views[count++];
        *child = flag_heap_read(heap, index);
        if (child->content.status == BUBBLING_DOWN)
            return index;
        if (child->content.status != EMPTY && child->content.value < smallest->content.value)
            smallest = child;
    }
    if (smallest == parent)
        put_done(parent, parent->content.value);
    else
        swap(parent, smallest);
    flag_heap_transact(views, count);
    return NO_SLOT;
}

/* Tries one step of the viewed node, or of the node that it has to give way to. */
static void step(struct flag_heap *heap, struct view view)
{
    while (is_bubbling(&view.content)) {
        size_t next =
            view.content.status == BUBBLING_UP ? bubble_up(heap, &view) : bubble_down(heap, &view);
        if (next == NO_SLOT)
            return;
        view = flag_heap_read(heap, next);
    }
}

/* Runs a transaction that starts the fresh node `bubbling` on its way, and then steps that node,
 * wherever other threads move it, until it has settled or a delete has taken it. */
static enum attempt transact_and_settle(struct flag_heap *heap, struct view *views, size_t count,
                                        struct node *bubbling)
{
    struct opdict_entry *entry = flag_heap_allocate(sizeof *entry);
    atomic_init(&entry->node, bubbling);
    bubbling->owner = entry;
    if (!flag_heap_transact(views, count)) {
        free(entry); /* Only a transaction that takes effect makes the entry reachable. */
        return INTERRUPTED;
    }
    for (const struct node *node; (node = atomic_load(&entry->node));)
        step(heap, flag_heap_read(heap, node->slot));
    return SUCCEEDED;
}

static enum attempt try_insert(struct flag_heap *heap, int64_t value)
{
    struct view views[2] = {flag_heap_read(heap, SIZE_SLOT)};
    struct view *size = &views[0], *next = &views[1];
    size_t taken = (size_t)size->content.value;
    if (taken == heap->capacity)
        return REFUSED;
    *next = flag_heap_read(heap, taken + 1);
    put_done(size, size->content.value + 1);
    put(next, (struct node){.value = value, .status = BUBBLING_UP});
    if (taken == 0) /* Linearization point of an insert into the empty heap. */
        return flag_heap_transact(views, 2) ? SUCCEEDED : INTERRUPTED;
    return transact_and_settle(heap, views, 2, next->fresh);
}

/* Linearization point of a delete that finds a value: its transaction here. If the last node was
 * still bubbling up, its insert takes effect just afterwards. */
static enum attempt try_delete(struct flag_heap *heap, int64_t *minimum)
{
    struct view views[MAX_VIEWS] = {flag_heap_read(heap, SIZE_SLOT)};
    struct view *size = &views[0], *root = &views[1], *last = &views[2];
    size_t taken = (size_t)size->content.value;
    if (taken == 0)
        return REFUSED; /* Linearization point: the read of the size. */
    *root = flag_heap_read(heap, ROOT_SLOT);
    if (root->content.status != DONE) {
        step(heap, *root);
        return INTERRUPTED;
    }
    *minimum = root->content.value;
    put_done(size, size->content.value - 1);
    if (taken == 1) {
        put_empty(root);
        return flag_heap_transact(views, 2) ? SUCCEEDED : INTERRUPTED;
    }
    *last = flag_heap_read(heap, taken);
    put(root, (struct node){.value = last->content.value, .status = BUBBLING_DOWN});
    put_empty(last);
    return transact_and_settle(heap, views, 3, root->fresh);
}

bool flag_heap_insert(struct flag_heap *heap, int64_t value)
{
    enum attempt attempt;
    do {
        urcu_memb_read_lock();
        attempt = try_insert(heap, value);
        urcu_memb_read_unlock();
    } while (attempt == INTERRUPTED);
    return attempt == SUCCEEDED;
}

bool flag_heap_delete_min(struct flag_heap *heap, int64_t *value)
{
    enum attempt attempt;
    int64_t minimum = 0;
    do {
        urcu_memb_read_lock();
        attempt = try_delete(heap, &minimum);
        urcu_memb_read_unlock();
    } while (attempt == INTERRUPTED);
    if (attempt == REFUSED)
        return false;
    *value = minimum;
    return true;
}

bool flag_heap_find_min(struct flag_heap *heap, int64_t *value)
{
    urcu_memb_read_lock();
    /* Linearization point: the last read of the root. */
    struct view root = flag_heap_read(heap, ROOT_SLOT);
    while (is_bubbling(&root.content)) {
        step(heap, root);
        root = flag_heap_read(heap, ROOT_SLOT);
    }
    urcu_memb_read_unlock();
    if (root.content.status == EMPTY)
        return false;
    *value = root.content.value;
    return true;
}

struct flag_heap *flag_heap_create(size_t capacity)
{
    if (capacity == 0 || capacity > FLAG_HEAP_MAX_CAPACITY) {
        errno = EINVAL;
        return NULL;
    }
    struct flag_heap *heap = calloc(1, sizeof *heap + (capacity + 1) * sizeof heap->slots[0]);
    if (heap)
        heap->capacity = capacity;
    return heap;
}

void flag_heap_destroy(struct flag_heap *heap)
{
    if (!heap)
        return;
    urcu_memb_barrier();
    /* Slots come into use in order, and keep a node from then on. */
    for (size_t index = 0; index <= heap->capacity; index++) {
        struct node *node = atomic_load(&heap->slots[index].node);
        if (!node)
            break;
        free(node);
    }
    free(heap);
}
