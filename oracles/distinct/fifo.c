/* A value can be the first through a queue if no other add precedes its add, and no take or peek of
 * another value precedes one of its own. The history is valid if such values can be removed until
 * none is left. Removing one never disqualifies another, so four sorted lists are read once. */
#include "oracles/distinct/distinct.h"

#include "oracles/sort.h"

/* "Front" stands for a value's peeks and its take. */
enum list { BY_ADD_FIRST, BY_ADD_LAST, BY_FRONT_FIRST, BY_FRONT_LAST, LISTS };
enum { ADD_CAN_LEAD = 1, FRONT_CAN_LEAD = 2, REMOVED = ADD_CAN_LEAD | FRONT_CAN_LEAD };

struct peeling {
    const struct lifetimes *lifetimes;
    struct keyed *lists[LISTS];
    uint8_t *flags;
    size_t removed;
};

static bool sort_lists(struct peeling *peeling, struct budget *budget)
{
    const struct lifetimes *lifetimes = peeling->lifetimes;
    for (uint32_t i = 0; i < lifetimes->count; i++) {
        const struct lifetime *value = &lifetimes->values[i];
        peeling->lists[BY_ADD_FIRST][i] = (struct keyed){value->add.first, i};
        peeling->lists[BY_ADD_LAST][i] = (struct keyed){value->add.last, i};
        peeling->lists[BY_FRONT_FIRST][i] = (struct keyed){value->take.first, i};
        peeling->lists[BY_FRONT_LAST][i] = (struct keyed){value->take.last, i};
    }
    struct keyed *front_last = peeling->lists[BY_FRONT_LAST];
    for (size_t i = 0; i < lifetimes->sighting_count; i++) {
        const struct sighting *peek = &lifetimes->sightings[i];
        if (peek->lifetime != NO_LIFETIME && peek->span.last < front_last[peek->lifetime].key)
            front_last[peek->lifetime].key = peek->span.last;
    }
    for (enum list list = 0; list < LISTS; list++)
        if (!sort_keyed(peeling->lists[list], lifetimes->count, budget))
            return false;
    return true;
}

static void qualify(struct peeling *peeling, uint32_t value, uint8_t flag)
{
    peeling->removed += peeling->flags[value] == (REMOVED ^ flag);
    peeling->flags[value] |= flag;
}

static size_t next_left(const struct peeling *peeling, enum list list, size_t from)
{
    while (from < peeling->lifetimes->count &&
           peeling->flags[peeling->lists[list][from].id] == REMOVED)
        from++;
    return from;
}

static size_t qualify_up_to(struct peeling *peeling, enum list list, size_t from, uint64_t point)
{
    const struct keyed *items = peeling->lists[list];
    for (; from < peeling->lifetimes->count && items[from].key <= point; from++)
        qualify(peeling, items[from].id, list == BY_ADD_FIRST ? ADD_CAN_LEAD : FRONT_CAN_LEAD);
    return from;
}

static bool peels_away(struct peeling *peeling)
{
    size_t count = peeling->lifetimes->count, at[LISTS] = {0}, runner_up = 0;
    const struct keyed *add_last = peeling->lists[BY_ADD_LAST];
    const struct keyed *front_last = peeling->lists[BY_FRONT_LAST];
    while (peeling->removed < count) {
        size_t before = peeling->removed;
        size_t add = at[BY_ADD_LAST] = next_left(peeling, BY_ADD_LAST, at[BY_ADD_LAST]);
        size_t front = at[BY_FRONT_LAST] = next_left(peeling, BY_FRONT_LAST, at[BY_FRONT_LAST]);
        runner_up = next_left(peeling, BY_FRONT_LAST, runner_up > front ? runner_up : front + 1);

        at[BY_ADD_FIRST] =
            qualify_up_to(peeling, BY_ADD_FIRST, at[BY_ADD_FIRST], add_last[add].key);
        at[BY_FRONT_FIRST] =
            qualify_up_to(peeling, BY_FRONT_FIRST, at[BY_FRONT_FIRST], front_last[front].key);
        /* A value's own peeks do not hold it back. */
        uint32_t soonest = front_last[front].id;
        if (runner_up == count ||
            peeling->lifetimes->values[soonest].take.first <= front_last[runner_up].key)
            qualify(peeling, soonest, FRONT_CAN_LEAD);
        if (peeling->removed == before)
            return false;
    }
    return true;
}

enum verdict check_fifo(const struct lifetimes *lifetimes, struct budget *budget)
{
    struct buffer list_buffer = {0}, flag_buffer = {0};
    struct peeling peeling = {.lifetimes = lifetimes,
                              .flags = buffer_zeroed(&flag_buffer, budget, lifetimes->count, 1)};
    struct keyed *items =
        buffer_reserve(&list_buffer, budget, LISTS * lifetimes->count, sizeof *items);
    for (enum list list = 0; items && list < LISTS; list++)
        peeling.lists[list] = items + list * lifetimes->count;
    enum verdict verdict = VERDICT_UNKNOWN;
    if (items && peeling.flags && sort_lists(&peeling, budget))
        verdict = peels_away(&peeling) ? VERDICT_OK : VERDICT_FINDING;
    buffer_release(&list_buffer, budget);
    buffer_release(&flag_buffer, budget);
    return verdict;
}
