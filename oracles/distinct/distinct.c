#include "oracles/distinct/distinct.h"

#include "oracles/sort.h"

static enum verdict check_answered(const struct model *model, const struct lifetimes *lifetimes,
                                   struct budget *budget)
{
    enum verdict verdict =
        budget_expired(budget) ? VERDICT_UNKNOWN : check_empties(lifetimes, budget);
    if (verdict != VERDICT_OK)
        return verdict;
    if (model->kind == MODEL_PQUEUE)
        return check_priorities(lifetimes, model->largest_first, budget);
    return model->kind == MODEL_QUEUE ? check_fifo(lifetimes, budget)
                                      : check_lifo(lifetimes, budget);
}

/* The values that nobody saw taken, in the order of their adds' returns. */
struct leftovers {
    struct keyed *values;
    size_t count;
    uint32_t *last_seen; /* For every value: the latest first point of its add and its peeks. */
    struct buffer value_buffer, seen_buffer;
};

static bool list_leftovers(struct leftovers *left, const struct lifetimes *lifetimes,
                           struct budget *budget)
{
    left->values =
        buffer_reserve(&left->value_buffer, budget, lifetimes->count, sizeof(struct keyed));
    left->last_seen =
        buffer_reserve(&left->seen_buffer, budget, lifetimes->count, sizeof(uint32_t));
    if (!left->values || !left->last_seen)
        return false;
    for (uint32_t i = 0; i < lifetimes->count; i++) {
        left->last_seen[i] = lifetimes->values[i].add.first;
        if (lifetimes->values[i].take.last == lifetimes->end)
            left->values[left->count++] = (struct keyed){lifetimes->values[i].add.last, i};
    }
    for (size_t i = 0; i < lifetimes->sighting_count; i++) {
        const struct sighting *peek = &lifetimes->sightings[i];
        if (peek->lifetime != NO_LIFETIME && peek->span.first > left->last_seen[peek->lifetime])
            left->last_seen[peek->lifetime] = peek->span.first;
    }
    return sort_keyed(left->values, left->count, budget);
}

static void take_from(struct lifetimes *lifetimes, const struct leftovers *left, uint32_t value,
                      uint32_t point)
{
    lifetimes->values[value].take.first =
        point > left->last_seen[value] ? point : left->last_seen[value];
}

/* An unanswered take may have removed any one leftover. If some pairing of the two works, the
 * history is valid; if it fails although the first such take removes them all, it is not. */
static enum verdict check_with_unanswered(const struct model *model, struct lifetimes *lifetimes,
                                          const struct leftovers *left, struct budget *budget)
{
    for (size_t i = 0; i < left->count && i < lifetimes->unanswered_count; i++)
        take_from(lifetimes, left, left->values[i].id, lifetimes->unanswered_takes[i]);
    enum verdict paired = check_answered(model, lifetimes, budget);
    for (size_t i = 0; i < left->count; i++)
        take_from(lifetimes, left, left->values[i].id, lifetimes->unanswered_takes[0]);
    if (paired == VERDICT_OK)
        return VERDICT_OK;
    return check_answered(model, lifetimes, budget) == VERDICT_FINDING ? VERDICT_FINDING
                                                                       : VERDICT_UNKNOWN;
}

enum verdict distinct_check(const struct model *model, struct lifetimes *lifetimes,
                            struct budget *budget)
{
    if (!lifetimes->unanswered_count)
        return check_answered(model, lifetimes, budget);
    struct leftovers left = {0};
    enum verdict verdict = VERDICT_UNKNOWN;
    if (list_leftovers(&left, lifetimes, budget))
        verdict = check_with_unanswered(model, lifetimes, &left, budget);
    else /* Wider than need be, which is safe. */
        for (size_t i = 0; i < lifetimes->count; i++)
            lifetimes->values[i].take.first = 0;
    buffer_release(&left.value_buffer, budget);
    buffer_release(&left.seen_buffer, budget);
    return verdict;
}
