#include "oracles/quick.h"

#include <string.h>

enum { MOST_OPS = 64, MOST_HELD = 32, MOST_BRANCHES = 96 };

/* In order of arrival for a queue, stack or deque, and in no order for the others. */
struct held {
    size_t count;
    struct visit items[MOST_HELD];
};

struct attempt {
    const struct model *model;
    const struct selection *selection;
    unsigned branches;
};

/* These two return `count` if there is no such item. Their loops compile without branches. */
static size_t find(const struct held *held, int64_t key)
{
    size_t found = held->count;
    for (size_t i = 0; i < held->count; i++)
        found = held->items[i].key == key ? i : found;
    return found;
}

static size_t find_extreme(const struct held *held, bool greatest)
{
    size_t found = 0;
    int64_t flip = -(int64_t)greatest, best = INT64_MAX;
    for (size_t i = 0; i < held->count; i++) {
        int64_t rank = held->items[i].key ^ flip;
        found = rank <= best ? i : found;
        best = rank <= best ? rank : best;
    }
    return found;
}

static bool returned_key_at(const struct held *held, size_t at, const struct op *op)
{
    return op->ok ? held->count && held->items[at].key == op->result : !held->count;
}

static bool add(struct held *held, int64_t key, int64_t value)
{
    if (held->count == MOST_HELD)
        return false;
    held->items[held->count++] = (struct visit){key, value};
    return true;
}

static bool take(const struct model *model, struct held *held, const struct op *op)
{
    bool oldest = model->kind == MODEL_QUEUE || op->kind == OP_STEAL;
    size_t at = oldest ? 0 : held->count - 1;
    if (model->kind == MODEL_PQUEUE)
        at = find_extreme(held, model->largest_first);
    if (!returned_key_at(held, at, op))
        return false;
    if (op->ok && op->kind != OP_PEEK) {
        held->count--;
        if (oldest)
            memmove(held->items, held->items + 1, held->count * sizeof *held->items);
        else
            held->items[at] = held->items[held->count];
    }
    return true;
}

static bool saw_all(const struct held *held, const struct visit *visits, const struct op *op)
{
    if ((size_t)op->result != held->count)
        return false;
    for (int64_t i = op->value; i < op->value + op->result; i++) {
        size_t at = find(held, visits[i].key);
        if (at == held->count || held->items[at].value != visits[i].value ||
            (i > op->value && visits[i - 1].key >= visits[i].key))
            return false;
    }
    return true;
}

/* Performs the operation if it would answer as it did, and otherwise changes nothing. */
static inline bool perform(const struct attempt *attempt, struct held *held, const struct op *op)
{
    const struct model *model = attempt->model;
    if (op_is(op,
              OP_BIT(OP_INSERT) | OP_BIT(OP_CONTAINS) | OP_BIT(OP_LOOKUP) | OP_BIT(OP_REMOVE))) {
        size_t at = find(held, op->key);
        if ((at < held->count) != (op->ok != (op->kind == OP_INSERT)))
            return false;
        if (op->ok && op->kind == OP_REMOVE)
            held->items[at] = held->items[--held->count];
        else if (op->ok && op->kind == OP_INSERT)
            return add(held, op->key, model->kind == MODEL_MAP ? op->value : 0);
        return !op->ok || op->kind != OP_LOOKUP || held->items[at].value == op->result;
    }
    if (op->kind == OP_ADD)
        return op->ok == (!model->capacity || held->count < model->capacity) &&
               (!op->ok || add(held, op->key, 0));
    if (model_is_container(model))
        return take(model, held, op);
    if (op->kind == OP_FIRST || op->kind == OP_LAST)
        return returned_key_at(held, find_extreme(held, op->kind == OP_LAST), op);
    return op->kind == OP_SNAPSHOT && op->ok &&
           saw_all(held, attempt->selection->history->visits, op);
}

static bool finish(struct attempt *attempt, struct held *held, uint64_t left);

static bool finish_after(struct attempt *attempt, const struct held *held, uint64_t left,
                         unsigned next)
{
    struct held copy;
    copy.count = held->count;
    memcpy(copy.items, held->items, held->count * sizeof *held->items);
    return perform(attempt, &copy, selected(attempt->selection, next)) &&
           finish(attempt, &copy, left & ~(UINT64_C(1) << next));
}

/* Places the operations whose bits are in `left`. One that only reads goes as soon as it fits, and
 * of the others the one that returns first is tried first. */
static bool finish(struct attempt *attempt, struct held *held, uint64_t left)
{
    while (left) {
        uint64_t deadline = OP_PENDING, writers = 0;
        unsigned urgent = 0;
        for (uint64_t rest = left; rest; rest &= rest - 1) {
            unsigned i = (unsigned)__builtin_ctzll(rest);
            const struct op *op = selected(attempt->selection, i);
            if (op->call_time > deadline)
                break;
            if (op_is_pending(op))
                return false;
            if (!op_only_reads(op)) {
                writers |= UINT64_C(1) << i;
            } else if (perform(attempt, held, op)) {
                left ^= UINT64_C(1) << i;
                continue;
            }
            urgent = op->return_time < deadline ? i : urgent;
            deadline = op->return_time < deadline ? op->return_time : deadline;
        }
        if (!writers)
            return !left;
        /* The last choice needs no copy of the state. */
        while (writers & (writers - 1)) {
            unsigned next = writers >> urgent & 1 ? urgent : (unsigned)__builtin_ctzll(writers);
            if (++attempt->branches > MOST_BRANCHES)
                return false;
            if (finish_after(attempt, held, left, next))
                return true;
            writers ^= UINT64_C(1) << next;
        }
        if (!perform(attempt, held, selected(attempt->selection, (size_t)__builtin_ctzll(writers))))
            return false;
        left ^= writers;
    }
    return true;
}

bool quickly_ordered(const struct model *model, const struct selection *selection)
{
    if (selection->count > MOST_OPS || model->kind >= MODEL_CUSTOM)
        return false;
    struct attempt attempt = {model, selection, 0};
    struct held held;
    held.count = 0;
    return !selection->count ||
           finish(&attempt, &held, UINT64_MAX >> (MOST_OPS - selection->count));
}
