#include "flag_heap.h"
#include "slots.h"

#include <linfuzz.h>
#include <urcu/urcu-memb.h>

#ifndef CAPACITY
#define CAPACITY 63
#endif

static void *create(void) { return flag_heap_create(CAPACITY); }
static void destroy(void *heap) { flag_heap_destroy(heap); }
static bool insert(void *heap, int64_t value) { return flag_heap_insert(heap, value); }
static bool delete_min(void *heap, int64_t *value) { return flag_heap_delete_min(heap, value); }
static bool find_min(void *heap, int64_t *value) { return flag_heap_find_min(heap, value); }

static void thread_enter(void *heap, unsigned thread)
{
    (void)heap, (void)thread;
    urcu_memb_register_thread();
}

static void thread_leave(void *heap, unsigned thread)
{
    (void)heap, (void)thread;
    urcu_memb_unregister_thread();
}

static bool slot_value(const void *self, size_t index, int64_t *value)
{
    const struct flag_heap *heap = self;
    const struct node *node = atomic_load(&heap->slots[index].node);
    if (!node || node->status == EMPTY)
        return false;
    *value = node->value;
    return true;
}

static const char *slot_fault(const void *self, size_t index)
{
    const struct flag_heap *heap = self;
    if (is_flagged(atomic_load(&heap->slots[index].info)))
        return "is still flagged";
    const struct node *node = atomic_load(&heap->slots[index].node);
    if (!node)
        return NULL;
    if (is_bubbling(node) || node->owner)
        return "has not settled";
    return node->slot == index ? NULL : "holds a node that was made for another slot";
}

static const char *check(void *heap)
{
    if (slot_fault(heap, SIZE_SLOT))
        return "the size slot is still flagged, or holds the wrong node";
    int64_t size = 0;
    slot_value(heap, SIZE_SLOT, &size);
    return linfuzz_check_heap(&(struct linfuzz_heap){.self = heap,
                                                     .size = (size_t)size,
                                                     .slot = slot_value,
                                                     .first_slot = ROOT_SLOT,
                                                     .capacity = CAPACITY,
                                                     .fault = slot_fault});
}

LINFUZZ_PQUEUE(.name = "flag_heap", .create = create, .destroy = destroy,
               .thread_enter = thread_enter, .thread_leave = thread_leave, .check = check,
               .insert = insert, .delete_min = delete_min, .find_min = find_min, .key_min = 0,
               .key_max = 1 << 30, .capacity = CAPACITY, .may_refuse_spuriously = true,
               .progress = LINFUZZ_LOCK_FREE);
