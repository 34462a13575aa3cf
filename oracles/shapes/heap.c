/* The array-heap check. A position counts slots from 1, so the children of p are 2p and 2p + 1. */
#include "linfuzz_shapes.h"
#include "oracles/shapes/sketch.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

static char message[256];

static size_t slot_index(const struct linfuzz_heap *heap, size_t position)
{
    return heap->first_slot + position - 1;
}

static size_t last_position(const struct linfuzz_heap *heap)
{
    return heap->capacity ? heap->capacity : heap->size;
}

struct drawing {
    const struct linfuzz_heap *heap;
    size_t last;
};

static void describe(const void *structure, uintptr_t position, struct sketch_node *node)
{
    const struct drawing *drawing = structure;
    size_t index = slot_index(drawing->heap, position);
    int64_t key;
    if (drawing->heap->slot(drawing->heap->self, index, &key))
        snprintf(node->label, sizeof node->label, "[%zu] %" PRId64, index, key);
    else
        snprintf(node->label, sizeof node->label, "[%zu] empty", index);
    for (size_t side = 0; side < 2; side++)
        if (2 * position + side <= drawing->last)
            node->children[side] = 2 * position + side;
}

/* A `position` of 0 blames no slot. */
__attribute__((cold, format(printf, 3, 4))) static const char *
fail(const struct linfuzz_heap *heap, size_t position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    struct drawing drawing = {heap, position > heap->size ? position : heap->size};
    if (drawing.last > last_position(heap))
        drawing.last = last_position(heap);
    size_t above = position >> SKETCH_CONTEXT_LEVELS;
    sketch_draw(&(struct sketch_subject){.structure = &drawing,
                                         .describe = describe,
                                         .root = 1,
                                         .bad = position,
                                         .above_bad = above ? above : 1});
    return message;
}

static const char *check_order(const struct linfuzz_heap *heap, size_t position, int64_t key)
{
    size_t parent = slot_index(heap, position / 2);
    int64_t parent_key = key;
    heap->slot(heap->self, parent, &parent_key);
    if (heap->largest_first ? key <= parent_key : key >= parent_key)
        return NULL;
    return fail(heap, position,
                "slot %zu breaks heap order: it holds %" PRId64
                ", and its parent, slot %zu, holds %" PRId64,
                slot_index(heap, position), key, parent, parent_key);
}

static const char *check_slot(const struct linfuzz_heap *heap, size_t position)
{
    size_t index = slot_index(heap, position);
    const char *fault = heap->fault ? heap->fault(heap->self, index) : NULL;
    if (fault)
        return fail(heap, position, "slot %zu %s", index, fault);

    int64_t key;
    bool filled = heap->slot(heap->self, index, &key);
    if (!filled && position <= heap->size)
        return fail(heap, position, "slot %zu is a hole: it is empty, and the heap's size is %zu",
                    index, heap->size);
    if (filled && position > heap->size)
        return fail(heap, position, "slot %zu holds %" PRId64 " beyond the heap's size of %zu",
                    index, key, heap->size);
    return filled && position > 1 ? check_order(heap, position, key) : NULL;
}

const char *linfuzz_check_heap(const struct linfuzz_heap *heap)
{
    if (!heap->slot)
        return "the adapter's struct linfuzz_heap needs .slot";
    if (heap->size > last_position(heap))
        return fail(heap, 0, "the heap's size of %zu exceeds its capacity of %zu", heap->size,
                    heap->capacity);
    for (size_t position = 1; position <= last_position(heap); position++) {
        const char *broken = check_slot(heap, position);
        if (broken)
            return broken;
    }
    return NULL;
}
