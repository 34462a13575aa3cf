/* A value can lie at the bottom of a stack if each of its operations has a point at which no other
 * value is surely held. The history is valid if such values can be removed until none is left.
 *
 * A tree counts the values held at each point. When a count falls to 0, the operations that span
 * the point are served. When it falls to 1, so are the peeks of the one value still held there. */
#include "oracles/distinct/distinct.h"

#include "oracles/distinct/min_tree.h"
#include "oracles/sort.h"

enum { REMOVALS_BETWEEN_POLLS = 1 << 16 };

/* Operations that wait for a count, sorted by first point. Operation 2v is the add of value v,
 * 2v + 1 its take, and the sightings follow. */
struct waiters {
    struct keyed *list;
    size_t count;
    struct min_tree reach; /* Minus each one's last point, until it is served. */
    struct buffer buffer;
};

struct peeling {
    const struct lifetimes *lifetimes;
    struct min_tree held;
    struct waiters waiters[2]; /* For a count of 0, and of 1. */
    bool *served, *seen_at_one;
    uint32_t *unserved; /* For each value. */
    uint32_t *removable;
    size_t removable_count, left;
    struct buffer flag_buffer, count_buffer;
};

static size_t operation_count(const struct lifetimes *lifetimes)
{
    return 2 * lifetimes->count + lifetimes->sighting_count;
}

static struct sighting operation_at(const struct lifetimes *lifetimes, uint32_t index)
{
    if (index >= 2 * lifetimes->count)
        return lifetimes->sightings[index - 2 * lifetimes->count];
    const struct lifetime *value = &lifetimes->values[index / 2];
    return (struct sighting){index % 2 ? value->take : value->add, index / 2};
}

/* Where the operation is served by that count. A value whose operations all share a point can run
 * there in one go, and waits for nothing. */
static struct span awaited_span(const struct lifetimes *lifetimes, uint32_t index, unsigned count)
{
    struct sighting operation = operation_at(lifetimes, index);
    if (operation.lifetime == NO_LIFETIME)
        return (struct span){1, 0};
    const struct lifetime *value = &lifetimes->values[operation.lifetime];
    if (count || value->take.first <= value->add.last)
        return span_overlap(operation.span, surely_held(value));
    return operation.span;
}

static bool list_waiters(struct peeling *peeling, unsigned count, struct budget *budget)
{
    const struct lifetimes *lifetimes = peeling->lifetimes;
    struct waiters *waiters = &peeling->waiters[count];
    size_t total = operation_count(lifetimes), first = count ? 2 * lifetimes->count : 0;
    waiters->list = buffer_reserve(&waiters->buffer, budget, total - first, sizeof(struct keyed));
    if (!waiters->list)
        return false;
    for (uint32_t i = (uint32_t)first; i < total; i++) {
        struct span span = awaited_span(lifetimes, i, count);
        if (span_is_empty(span))
            continue;
        waiters->list[waiters->count++] = (struct keyed){span.first, i};
        if (count == 0)
            peeling->left += peeling->unserved[operation_at(lifetimes, i).lifetime]++ == 0;
    }
    int32_t *reach = sort_keyed(waiters->list, waiters->count, budget)
                         ? min_tree_start(&waiters->reach, waiters->count, budget)
                         : NULL;
    if (!reach)
        return false;
    for (size_t i = 0; i < waiters->count; i++)
        reach[i] = -(int32_t)awaited_span(lifetimes, waiters->list[i].id, count).last;
    min_tree_finish(&waiters->reach);
    return true;
}

static bool count_held(struct peeling *peeling, struct budget *budget)
{
    const struct lifetimes *lifetimes = peeling->lifetimes;
    int32_t *held = min_tree_start(&peeling->held, (size_t)lifetimes->end + 1, budget);
    if (!held)
        return false;
    for (size_t i = 0; i < lifetimes->count; i++) {
        struct span span = surely_held(&lifetimes->values[i]);
        if (!span_is_empty(span)) {
            held[span.first]++;
            held[span.last + 1]--;
        }
    }
    for (size_t point = 1; point <= lifetimes->end; point++)
        held[point] += held[point - 1];
    min_tree_finish(&peeling->held);
    return true;
}

static void serve(struct peeling *peeling, struct waiters *waiters, size_t point)
{
    size_t at;
    while ((at = min_tree_find(&waiters->reach, -(int32_t)point)) != MIN_TREE_NONE &&
           waiters->list[at].key <= point) {
        min_tree_add(&waiters->reach, at, at, MIN_TREE_HIGH);
        uint32_t index = waiters->list[at].id;
        uint32_t value = operation_at(peeling->lifetimes, index).lifetime;
        if (!peeling->served[index] && --peeling->unserved[value] == 0)
            peeling->removable[peeling->removable_count++] = value;
        peeling->served[index] = true;
    }
}

/* A point that has been seen at 1 is raised by one, so that the same search finds it again at 0. */
static void serve_low_points(struct peeling *peeling)
{
    bool any_peeks = peeling->waiters[1].count > 0;
    size_t point;
    while ((point = min_tree_find(&peeling->held, any_peeks)) != MIN_TREE_NONE) {
        bool at_one = any_peeks && !peeling->seen_at_one[point];
        peeling->seen_at_one[point] = true;
        min_tree_add(&peeling->held, point, point, at_one ? 1 : MIN_TREE_HIGH);
        serve(peeling, &peeling->waiters[at_one], point);
    }
}

static enum verdict peel(struct peeling *peeling, const struct budget *budget)
{
    for (; peeling->left; peeling->left--) {
        serve_low_points(peeling);
        if (!peeling->removable_count)
            return VERDICT_FINDING;
        if (peeling->left % REMOVALS_BETWEEN_POLLS == 0 && budget_expired(budget))
            return VERDICT_UNKNOWN;
        uint32_t value = peeling->removable[--peeling->removable_count];
        struct span span = surely_held(&peeling->lifetimes->values[value]);
        if (!span_is_empty(span))
            min_tree_add(&peeling->held, span.first, span.last, -1);
    }
    return VERDICT_OK;
}

enum verdict check_lifo(const struct lifetimes *lifetimes, struct budget *budget)
{
    struct peeling peeling = {.lifetimes = lifetimes};
    size_t operations = operation_count(lifetimes);
    peeling.served =
        buffer_zeroed(&peeling.flag_buffer, budget, operations + lifetimes->end + 1, sizeof(bool));
    peeling.unserved =
        buffer_zeroed(&peeling.count_buffer, budget, 2 * lifetimes->count, sizeof(uint32_t));
    enum verdict verdict = VERDICT_UNKNOWN;
    if (peeling.served && peeling.unserved && list_waiters(&peeling, 0, budget) &&
        list_waiters(&peeling, 1, budget) && count_held(&peeling, budget)) {
        peeling.seen_at_one = peeling.served + operations;
        peeling.removable = peeling.unserved + lifetimes->count;
        verdict = peel(&peeling, budget);
    }
    for (unsigned count = 0; count < 2; count++) {
        buffer_release(&peeling.waiters[count].buffer, budget);
        buffer_release(&peeling.waiters[count].reach.buffer, budget);
    }
    buffer_release(&peeling.held.buffer, budget);
    buffer_release(&peeling.flag_buffer, budget);
    buffer_release(&peeling.count_buffer, budget);
    return verdict;
}
