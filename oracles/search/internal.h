/* The state of a search, which search.c and choices.c share. */
#ifndef ORACLES_SEARCH_INTERNAL_H
#define ORACLES_SEARCH_INTERNAL_H

#include "oracles/search/memo.h"
#include "oracles/search/search.h"

/* Two circular lists, in call order, hold the operations that are not yet placed. */
enum { ANSWERED, UNANSWERED, FIRST_NODE, NO_NODE = ANSWERED };

struct node {
    const struct op *op;
    uint32_t previous, next;
    uint32_t twin;     /* An earlier unanswered operation that does the same, or NO_NODE. */
    uint8_t spent_bit; /* 1 + an unanswered operation's bit in the memo's mask; 0 if it has none. */
    bool reads, optional, placed;
};

enum stage {
    STAGE_FORCED,       /* The move had no alternative. */
    STAGE_URGENT,       /* The alternatives are not listed yet. */
    STAGE_ALTERNATIVES, /* Those left are on the stack of choices. */
    STAGE_SKIPPED,      /* The last resort: the urgent operation was left out. */
};

struct frame {
    struct undo undo;
    size_t choices_below;
    uint32_t node, urgent;
    enum stage stage;
};

/* The furthest that a search has come. */
struct frontier {
    uint32_t urgent;
    size_t answered;
    uint64_t step;
};

struct search {
    struct search_task task;
    struct machine machine;
    struct memo memo;
    struct buffer node_buffer, frame_buffer, choice_buffer;
    struct node *nodes;
    struct frame *frames;
    size_t depth, choice_count;
    size_t answered; /* Of the `depth` moves, those of answered operations. */
    size_t hashed;   /* The moves that `done` and `spent` have taken in. */
    fingerprint_t done;
    uint64_t spent, steps;
    size_t work; /* Operations looked at since the clock was last read. */
    uint8_t spent_bits;
    struct frontier frontier;
};

static inline bool same_call(const struct op *a, const struct op *b)
{
    return a->kind == b->kind && a->key == b->key && a->value == b->value && a->result == b->result;
}

/* Pushes the alternatives to the urgent operation on the stack of choices, the most promising on
 * top. */
void list_alternatives(struct search *search, uint32_t urgent);

#endif
