#include "oracles/search/guide.h"

/* NULL unless the operation is an add that must take effect. */
static const struct lifetime *added_at(const struct guide *guide, size_t position)
{
    uint32_t index = guide->lifetimes->lifetime_at[position];
    bool adds = index != NO_LIFETIME && selected(guide->selection, position)->kind == OP_ADD;
    return adds ? &guide->lifetimes->values[index] : NULL;
}

static uint32_t sooner(uint32_t deadline, const struct lifetime *value)
{
    return value && value->take.last < deadline ? value->take.last : deadline;
}

bool guide_start(struct guide *guide, const struct model *model, const struct selection *selection,
                 const struct lifetimes *lifetimes, bool refusals, struct budget *budget)
{
    *guide = (struct guide){lifetimes, selection, .kind = model->kind, .refusals = refusals};
    if (guide->kind == MODEL_PQUEUE)
        return true;
    bool fifo = guide->kind == MODEL_QUEUE;
    size_t size = selection->count + 1;
    guide->deadline =
        buffer_zeroed(&guide->buffer, budget, fifo ? size : 3 * size, sizeof(uint32_t));
    if (!guide->deadline)
        return false;
    if (!fifo) {
        guide->beneath = guide->deadline + size;
        guide->top = guide->beneath + size;
        return true;
    }
    guide->deadline[selection->count] = UINT32_MAX;
    for (size_t i = selection->count; i-- > 0;)
        guide->deadline[i] = sooner(guide->deadline[i + 1], added_at(guide, i));
    return true;
}

bool guide_allows_before(const struct guide *guide, size_t add, size_t other)
{
    const struct lifetime *first = added_at(guide, add), *second = added_at(guide, other);
    if (!first || !second || guide->kind == MODEL_PQUEUE)
        return true;
    if (guide->kind == MODEL_QUEUE)
        return first->take.first <= second->take.last;
    return first->take.first <= second->add.last || second->take.first <= first->take.last;
}

static uint32_t stack_deadline(const struct guide *guide, size_t depth)
{
    return guide->top[depth] ? guide->deadline[guide->top[depth] - 1] : UINT32_MAX;
}

bool guide_allows_at(const struct guide *guide, size_t add, size_t depth, size_t untouched)
{
    const struct lifetime *value = added_at(guide, add);
    if (!value)
        return guide->refusals;
    if (guide->kind == MODEL_QUEUE)
        return value->take.first <= guide->deadline[untouched];
    return guide->kind == MODEL_PQUEUE || value->take.first <= stack_deadline(guide, depth);
}

void guide_follow(struct guide *guide, size_t position, size_t depth)
{
    if (guide->kind != MODEL_STACK)
        return;
    const struct op *op = selected(guide->selection, position);
    uint32_t top = guide->top[depth];
    if (op_only_reads(op)) {
        guide->top[depth + 1] = top;
    } else if (op->kind == OP_ADD) {
        guide->deadline[position] = sooner(stack_deadline(guide, depth), added_at(guide, position));
        guide->beneath[position] = top;
        guide->top[depth + 1] = (uint32_t)position + 1;
    } else {
        guide->top[depth + 1] = guide->beneath[top - 1];
    }
}
