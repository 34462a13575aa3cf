/* A container's history with no value added twice, regrouped by value.
 *
 * Time is cut down to numbered points: one operation precedes another exactly when its last point
 * is below the other's first, and operations at one point may go in any order. */
#ifndef ORACLES_DISTINCT_LIFETIMES_H
#define ORACLES_DISTINCT_LIFETIMES_H

#include "oracles/budget.h"
#include "oracles/model.h"

#define NO_LIFETIME UINT32_MAX

/* Both ends included. It is empty if first > last. */
struct span {
    uint32_t first, last;
};

/* The spans are narrowed so that the add comes first and the take last. */
struct lifetime {
    struct span add, take; /* A value that is never taken is taken at the point `end`. */
};

/* A peek, or with NO_LIFETIME an answer of "empty". */
struct sighting {
    struct span span;
    uint32_t lifetime;
};

struct lifetimes {
    uint32_t end; /* The last point, which follows every operation. */
    struct lifetime *values;
    uint32_t *ascending; /* Indices of `values`, by value. */
    size_t count;
    struct sighting *sightings;
    size_t sighting_count;
    uint32_t *unanswered_takes; /* Their first points, in order. */
    size_t unanswered_count;
    uint32_t *lifetime_at; /* For each selected operation. */
    struct buffer value_buffer, ascending_buffer, sighting_buffer, unanswered_buffer, at_buffer;
};

enum regrouping {
    REGROUPED,
    REGROUP_VIOLATION, /* Some value is taken twice, or seen while it cannot be there. */
    REGROUP_GAVE_UP,   /* A value is added twice, or memory ran out. */
};

/* Refused adds are left out, and so are unanswered adds of values that nobody saw. Call
 * lifetimes_release whatever the result. */
enum regrouping lifetimes_build(struct lifetimes *lifetimes, const struct selection *selection,
                                struct budget *budget);
void lifetimes_release(struct lifetimes *lifetimes, struct budget *budget);

/* The points at which the value is in the container, whatever the order. */
static inline struct span surely_held(const struct lifetime *lifetime)
{
    if (lifetime->take.first <= lifetime->add.last)
        return (struct span){1, 0};
    return (struct span){lifetime->add.last + 1, lifetime->take.first - 1};
}

static inline bool span_is_empty(struct span span) { return span.first > span.last; }

static inline struct span span_overlap(struct span a, struct span b)
{
    return (struct span){a.first > b.first ? a.first : b.first, a.last < b.last ? a.last : b.last};
}

#endif
