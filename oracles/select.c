#include "oracles/decide.h"
#include "oracles/sort.h"

enum { SORTED_ON_STACK = 96 };

static bool sort_by_call(struct selection *selection, struct budget *budget)
{
    struct keyed few[SORTED_ON_STACK], *items = few;
    struct buffer many = {0};
    if (selection->count > SORTED_ON_STACK)
        items = buffer_reserve(&many, budget, selection->count, sizeof *items);
    if (!items)
        return false;
    for (size_t i = 0; i < selection->count; i++)
        items[i] = (struct keyed){selected(selection, i)->call_time, selection->ids[i]};
    bool sorted = sort_keyed(items, selection->count, budget);
    for (size_t i = 0; i < selection->count; i++)
        selection->ids[i] = items[i].id;
    buffer_release(&many, budget);
    return sorted;
}

static void drop_unjudged(const struct model *model, struct selection *selection)
{
    size_t kept = 0;
    uint64_t latest_return = 0;
    for (size_t i = 0; i < selection->count; i++) {
        const struct op *op = selected(selection, i);
        bool dropped = op_is(op, op_is_pending(op) ? OP_QUERIES : OP_WEAK_QUERIES);
        if (!op->ok && !op_is_pending(op) && model_is_container(model) &&
            (op->kind == OP_ADD ? model->spurious_full : model->spurious_empty)) {
            dropped = (i > 0 && op->call_time <= latest_return) ||
                      (i + 1 < selection->count &&
                       selected(selection, i + 1)->call_time <= op->return_time);
        }
        latest_return = op->return_time > latest_return ? op->return_time : latest_return;
        if (!dropped)
            selection->ids[kept++] = selection->ids[i];
    }
    selection->count = kept;
}

bool select_all(const struct history *history, struct budget *budget, struct buffer *ids,
                struct selection *selection)
{
    if (history->count > HISTORY_MAX_OPS ||
        !buffer_reserve(ids, budget, history->count, sizeof(uint32_t)))
        return false;
    *selection = (struct selection){history, ids->data, history->count};
    bool in_order = true;
    for (uint32_t i = 0; i < history->count; i++) {
        selection->ids[i] = i;
        in_order &= i == 0 || history->ops[i - 1].call_time <= history->ops[i].call_time;
    }
    return in_order || sort_by_call(selection, budget);
}

bool select_judged(const struct model *model, const struct history *history, struct budget *budget,
                   struct buffer *ids, struct selection *selection)
{
    if (!select_all(history, budget, ids, selection))
        return false;
    drop_unjudged(model, selection);
    return true;
}
