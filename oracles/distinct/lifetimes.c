#include "oracles/distinct/lifetimes.h"

#include "oracles/sort.h"

/* An operation's role, kept in the low bits of its position while values are sorted, so that
 * grouping them needs no scattered reads of the history. HISTORY_MAX_OPS leaves the room. */
enum role { ROLE_ADD, ROLE_UNANSWERED_ADD, ROLE_TAKE, ROLE_PEEK, ROLES };

static bool names_value(const struct op *op)
{
    return op_is_pending(op) ? op->kind == OP_ADD : op->ok;
}

static enum role role_of(const struct op *op)
{
    if (op->kind == OP_ADD)
        return op_is_pending(op) ? ROLE_UNANSWERED_ADD : ROLE_ADD;
    return op->kind == OP_PEEK ? ROLE_PEEK : ROLE_TAKE;
}

/* Points each operation of one value at the first of them. */
static enum regrouping mark_group(struct lifetimes *lifetimes, const struct keyed *group,
                                  size_t size)
{
    size_t roles[ROLES] = {0};
    for (size_t i = 0; i < size; i++)
        roles[group[i].id % ROLES]++;
    size_t adds = roles[ROLE_ADD] + roles[ROLE_UNANSWERED_ADD];
    if (!adds || roles[ROLE_TAKE] > adds)
        return REGROUP_VIOLATION;
    if (roles[ROLE_UNANSWERED_ADD] == size)
        return REGROUPED;
    if (adds > 1)
        return REGROUP_GAVE_UP;
    for (size_t i = 0; i < size; i++)
        lifetimes->lifetime_at[group[i].id / ROLES] = group[0].id / ROLES;
    lifetimes->ascending[lifetimes->count++] = group[0].id / ROLES;
    return REGROUPED;
}

static enum regrouping mark_groups(struct lifetimes *lifetimes, const struct selection *selection,
                                   struct keyed *items, struct budget *budget)
{
    size_t count = 0;
    for (uint32_t i = 0; i < selection->count; i++) {
        const struct op *op = selected(selection, i);
        lifetimes->lifetime_at[i] = NO_LIFETIME;
        if (names_value(op))
            items[count++] = (struct keyed){signed_key(op_subject(op)), i * ROLES + role_of(op)};
    }
    if (!sort_keyed(items, count, budget))
        return REGROUP_GAVE_UP;
    enum regrouping outcome = REGROUPED;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && items[end].key == items[start].key)
            end++;
        enum regrouping group = mark_group(lifetimes, items + start, end - start);
        if (group == REGROUP_VIOLATION)
            return group;
        outcome = group == REGROUPED ? outcome : group;
    }
    return outcome;
}

/* Lifetimes are numbered in the order of time, so that sweeps read memory in order. */
static void number_lifetimes(struct lifetimes *lifetimes, size_t op_count)
{
    uint32_t *at = lifetimes->lifetime_at, next = 0;
    for (uint32_t i = 0; i < op_count; i++)
        if (at[i] != NO_LIFETIME)
            at[i] = at[i] == i ? next++ : at[at[i]];
    for (size_t i = 0; i < lifetimes->count; i++)
        lifetimes->ascending[i] = at[lifetimes->ascending[i]];
}

/* The position of the last call that is no later than this operation's return. */
static uint32_t last_overlapped(const struct selection *selection, size_t position)
{
    uint64_t end = selected(selection, position)->return_time;
    size_t stride = 1;
    for (; position + stride < selection->count &&
           selected(selection, position + stride)->call_time <= end;
         stride *= 2)
        position += stride;
    for (stride /= 2; stride; stride /= 2)
        if (position + stride < selection->count &&
            selected(selection, position + stride)->call_time <= end)
            position += stride;
    return (uint32_t)position;
}

/* A point is a call that some return follows before the next call. Returns their number. */
static uint32_t place_on_points(const struct selection *selection, struct span *spans)
{
    for (size_t i = 0; i < selection->count; i++) {
        spans[i].last = last_overlapped(selection, i);
        spans[spans[i].last].first = 1;
    }
    uint32_t points = 0;
    for (size_t i = 0; i < selection->count; i++) {
        uint32_t is_point = spans[i].first;
        spans[i].first = points;
        points += is_point;
    }
    for (size_t i = 0; i < selection->count; i++)
        spans[i].last = spans[spans[i].last].first;
    return points;
}

static bool add_sighting(struct lifetimes *lifetimes, struct budget *budget,
                         struct sighting sighting)
{
    lifetimes->sightings = buffer_reserve(&lifetimes->sighting_buffer, budget,
                                          lifetimes->sighting_count + 1, sizeof sighting);
    if (lifetimes->sightings)
        lifetimes->sightings[lifetimes->sighting_count++] = sighting;
    return lifetimes->sightings;
}

static bool add_unanswered_take(struct lifetimes *lifetimes, struct budget *budget, uint32_t point)
{
    lifetimes->unanswered_takes = buffer_reserve(&lifetimes->unanswered_buffer, budget,
                                                 lifetimes->unanswered_count + 1, sizeof point);
    if (lifetimes->unanswered_takes)
        lifetimes->unanswered_takes[lifetimes->unanswered_count++] = point;
    return lifetimes->unanswered_takes;
}

static bool record(struct lifetimes *lifetimes, struct budget *budget, const struct op *op,
                   struct sighting placed)
{
    if (placed.lifetime == NO_LIFETIME) {
        if (op->kind == OP_ADD)
            return true;
        return op_is_pending(op) ? add_unanswered_take(lifetimes, budget, placed.span.first)
                                 : add_sighting(lifetimes, budget, placed);
    }
    if (op->kind == OP_PEEK)
        return add_sighting(lifetimes, budget, placed);
    struct lifetime *lifetime = &lifetimes->values[placed.lifetime];
    *(op->kind == OP_ADD ? &lifetime->add : &lifetime->take) = placed.span;
    return true;
}

static bool fill_spans(struct lifetimes *lifetimes, const struct selection *selection,
                       struct budget *budget)
{
    struct buffer span_buffer = {0};
    struct span *spans = buffer_zeroed(&span_buffer, budget, selection->count, sizeof *spans);
    lifetimes->values = buffer_reserve(&lifetimes->value_buffer, budget, lifetimes->count,
                                       sizeof *lifetimes->values);
    bool filled = spans && lifetimes->values;
    if (filled) {
        lifetimes->end = place_on_points(selection, spans);
        for (size_t i = 0; i < lifetimes->count; i++)
            lifetimes->values[i].take = (struct span){lifetimes->end, lifetimes->end};
    }
    for (size_t i = 0; filled && i < selection->count; i++)
        filled = record(lifetimes, budget, selected(selection, i),
                        (struct sighting){spans[i], lifetimes->lifetime_at[i]});
    buffer_release(&span_buffer, budget);
    return filled;
}

static void put_in_order(struct span *earlier, struct span *later)
{
    earlier->last = later->last < earlier->last ? later->last : earlier->last;
    later->first = earlier->first > later->first ? earlier->first : later->first;
}

static bool narrow_spans(struct lifetimes *lifetimes)
{
    for (size_t i = 0; i < lifetimes->sighting_count; i++) {
        struct sighting *peek = &lifetimes->sightings[i];
        if (peek->lifetime != NO_LIFETIME) {
            put_in_order(&lifetimes->values[peek->lifetime].add, &peek->span);
            put_in_order(&peek->span, &lifetimes->values[peek->lifetime].take);
        }
    }
    for (size_t i = 0; i < lifetimes->count; i++) {
        struct lifetime *lifetime = &lifetimes->values[i];
        put_in_order(&lifetime->add, &lifetime->take);
        if (span_is_empty(lifetime->add) || span_is_empty(lifetime->take))
            return false;
    }
    return true;
}

enum regrouping lifetimes_build(struct lifetimes *lifetimes, const struct selection *selection,
                                struct budget *budget)
{
    *lifetimes = (struct lifetimes){0};
    size_t count = selection->count;
    struct buffer items = {0};
    lifetimes->lifetime_at = buffer_reserve(&lifetimes->at_buffer, budget, count, sizeof(uint32_t));
    lifetimes->ascending =
        buffer_reserve(&lifetimes->ascending_buffer, budget, count, sizeof(uint32_t));
    enum regrouping outcome = REGROUP_GAVE_UP;
    if (lifetimes->lifetime_at && lifetimes->ascending &&
        buffer_reserve(&items, budget, count, sizeof(struct keyed)))
        outcome = mark_groups(lifetimes, selection, items.data, budget);
    buffer_release(&items, budget);
    if (outcome != REGROUPED)
        return outcome;
    number_lifetimes(lifetimes, count);
    if (!fill_spans(lifetimes, selection, budget))
        return REGROUP_GAVE_UP;
    return narrow_spans(lifetimes) ? REGROUPED : REGROUP_VIOLATION;
}

void lifetimes_release(struct lifetimes *lifetimes, struct budget *budget)
{
    buffer_release(&lifetimes->value_buffer, budget);
    buffer_release(&lifetimes->ascending_buffer, budget);
    buffer_release(&lifetimes->sighting_buffer, budget);
    buffer_release(&lifetimes->unanswered_buffer, budget);
    buffer_release(&lifetimes->at_buffer, budget);
}
