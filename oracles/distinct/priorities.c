/* A take or peek of a value needs a point at which no value that goes before it is surely held, and
 * an answer of "empty" one at which none is. For a priority queue that is also enough. */
#include "oracles/distinct/distinct.h"

enum { WORD_BITS = 64, LEVELS = 6 };

/* A set of points, as bits. A bit of a higher level says that a whole word below it is set. */
struct cover {
    uint64_t *levels[LEVELS];
    struct buffer words;
};

static bool cover_start(struct cover *cover, uint32_t end, struct budget *budget)
{
    size_t starts[LEVELS + 1] = {0}, bits = end;
    for (size_t level = 0; level < LEVELS; level++) {
        bits = bits / WORD_BITS + 2;
        starts[level + 1] = starts[level] + bits;
    }
    uint64_t *words = buffer_zeroed(&cover->words, budget, starts[LEVELS], sizeof *words);
    for (size_t level = 0; words && level < LEVELS; level++)
        cover->levels[level] = words + starts[level];
    return words;
}

/* The point `end` is never covered, so there always is one. */
static size_t next_uncovered(const struct cover *cover, size_t point)
{
    size_t level = 0;
    uint64_t open;
    while (!(open = ~cover->levels[level][point / WORD_BITS] >> point % WORD_BITS)) {
        point = point / WORD_BITS + 1;
        level++;
    }
    point += (size_t)__builtin_ctzll(open);
    while (level--)
        point = point * WORD_BITS + (size_t)__builtin_ctzll(~cover->levels[level][point]);
    return point;
}

static void cover_span(struct cover *cover, struct span span)
{
    for (size_t point = span.first;
         point <= span.last && (point = next_uncovered(cover, point)) <= span.last;) {
        size_t word = point / WORD_BITS, next_word = (word + 1) * WORD_BITS;
        uint64_t bits = UINT64_MAX << point % WORD_BITS;
        if (span.last < next_word)
            bits &= UINT64_MAX >> (next_word - 1 - span.last);
        for (size_t level = 0; (cover->levels[level][word] |= bits) == UINT64_MAX; level++) {
            bits = UINT64_C(1) << word % WORD_BITS;
            word /= WORD_BITS;
        }
        point = next_word;
    }
}

static bool has_opening(const struct cover *cover, struct span span)
{
    return next_uncovered(cover, span.first) <= span.last;
}

enum verdict check_empties(const struct lifetimes *lifetimes, struct budget *budget)
{
    if (!lifetimes->sighting_count)
        return VERDICT_OK;
    struct cover cover = {0};
    if (!cover_start(&cover, lifetimes->end, budget))
        return VERDICT_UNKNOWN;
    for (size_t i = 0; i < lifetimes->count; i++)
        cover_span(&cover, surely_held(&lifetimes->values[i]));
    bool valid = true;
    for (size_t i = 0; valid && i < lifetimes->sighting_count; i++) {
        const struct sighting *sighting = &lifetimes->sightings[i];
        valid = sighting->lifetime != NO_LIFETIME || has_opening(&cover, sighting->span);
    }
    buffer_release(&cover.words, budget);
    return valid ? VERDICT_OK : VERDICT_FINDING;
}

/* Each value's peeks, as a linked list of 1 + their indices. */
struct peek_lists {
    uint32_t *first, *next;
};

static bool priorities_hold(const struct lifetimes *lifetimes, bool largest_first,
                            struct cover *cover, struct peek_lists peeks)
{
    for (uint32_t i = 0; i < lifetimes->sighting_count; i++) {
        uint32_t value = lifetimes->sightings[i].lifetime;
        if (value != NO_LIFETIME) {
            peeks.next[i] = peeks.first[value];
            peeks.first[value] = i + 1;
        }
    }
    for (size_t rank = 0; rank < lifetimes->count; rank++) {
        uint32_t value = lifetimes->ascending[largest_first ? lifetimes->count - 1 - rank : rank];
        if (!has_opening(cover, lifetimes->values[value].take))
            return false;
        for (uint32_t peek = peeks.first[value]; peek; peek = peeks.next[peek - 1])
            if (!has_opening(cover, lifetimes->sightings[peek - 1].span))
                return false;
        cover_span(cover, surely_held(&lifetimes->values[value]));
    }
    return true;
}

enum verdict check_priorities(const struct lifetimes *lifetimes, bool largest_first,
                              struct budget *budget)
{
    struct cover cover = {0};
    struct buffer link_buffer = {0};
    uint32_t *links = buffer_zeroed(&link_buffer, budget,
                                    lifetimes->count + lifetimes->sighting_count, sizeof *links);
    enum verdict verdict = VERDICT_UNKNOWN;
    if (links && cover_start(&cover, lifetimes->end, budget)) {
        struct peek_lists peeks = {links, links + lifetimes->count};
        verdict =
            priorities_hold(lifetimes, largest_first, &cover, peeks) ? VERDICT_OK : VERDICT_FINDING;
    }
    buffer_release(&cover.words, budget);
    buffer_release(&link_buffer, budget);
    return verdict;
}
