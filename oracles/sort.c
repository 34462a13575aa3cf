/* Radix sort from the most significant digit: after a pass or two each bucket fits in the cache,
 * which keeps the cost of an item level as histories grow. */
#include "oracles/sort.h"

#include <string.h>

enum { SHORT_ARRAY = 96, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static void insertion_sort(struct keyed *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct keyed item = items[i];
        size_t hole = i;
        for (; hole > 0 && items[hole - 1].key > item.key; hole--)
            items[hole] = items[hole - 1];
        items[hole] = item;
    }
}

static void radix_sort(struct keyed *items, struct keyed *spare, size_t count)
{
    if (count <= SHORT_ARRAY) {
        insertion_sort(items, count);
        return;
    }
    uint64_t least = items[0].key, most = least;
    bool sorted = true;
    for (size_t i = 1; i < count; i++) {
        uint64_t key = items[i].key;
        sorted &= key >= most;
        least = key < least ? key : least;
        most = key > most ? key : most;
    }
    if (sorted)
        return;
    int width = 64 - __builtin_clzll(most - least);
    int shift = width > DIGIT_BITS ? width - DIGIT_BITS : 0;

    size_t ends[DIGITS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        ends[((items[i].key - least) >> shift) + 1]++;
    for (size_t digit = 1; digit < DIGITS; digit++)
        ends[digit] += ends[digit - 1];
    for (size_t i = 0; i < count; i++)
        spare[ends[(items[i].key - least) >> shift]++] = items[i];
    memcpy(items, spare, count * sizeof *items);
    for (size_t digit = 0, start = 0; shift && digit < DIGITS; start = ends[digit++])
        radix_sort(items + start, spare, ends[digit] - start);
}

bool sort_keyed(struct keyed *items, size_t count, struct budget *budget)
{
    if (count <= SHORT_ARRAY) {
        insertion_sort(items, count);
        return true;
    }
    struct buffer spare = {0};
    if (!buffer_reserve(&spare, budget, count, sizeof *items))
        return false;
    radix_sort(items, spare.data, count);
    buffer_release(&spare, budget);
    return true;
}
