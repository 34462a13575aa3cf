#include "oracles/files/intern.h"

#include "oracles/search/fingerprint.h"

#include <string.h>

enum { FIRST_SLOTS = 64 };

struct slot {
    uint32_t hash;
    uint32_t entry; /* 1 + the text's number, or 0 if the slot is free. */
};

static uint32_t hash_of(struct text text)
{
    uint64_t hash = text.length, word;
    size_t i = 0;
    for (; i + sizeof word <= text.length; i += sizeof word) {
        memcpy(&word, text.bytes + i, sizeof word);
        hash = scramble(hash + word);
    }
    for (word = 0; i < text.length; i++)
        word = word << 8 | (unsigned char)text.bytes[i];
    return (uint32_t)scramble(hash + word);
}

struct text interned(const struct interner *interner, size_t number)
{
    const size_t *ends = interner->ends.data;
    size_t start = number ? ends[number - 1] : 0;
    return (struct text){(const char *)interner->bytes.data + start, ends[number] - start};
}

bool intern_append(struct interner *interner, struct budget *budget, struct text part)
{
    size_t used = interner->byte_count + interner->draft_length;
    char *bytes = buffer_reserve(&interner->bytes, budget, used + part.length, 1);
    if (bytes) {
        memcpy(bytes + used, part.bytes, part.length);
        interner->draft_length += part.length;
    }
    return bytes;
}

static bool grow(struct interner *interner, struct budget *budget)
{
    size_t count = interner->slot_count ? 2 * interner->slot_count : FIRST_SLOTS;
    struct buffer fresh = {0};
    struct slot *slots = buffer_zeroed(&fresh, budget, count, sizeof *slots);
    if (!slots)
        return false;
    const struct slot *old = interner->slots.data;
    for (size_t i = 0; i < interner->slot_count; i++) {
        size_t at = old[i].hash & (count - 1);
        while (old[i].entry && slots[at].entry)
            at = (at + 1) & (count - 1);
        if (old[i].entry)
            slots[at] = old[i];
    }
    buffer_release(&interner->slots, budget);
    interner->slots = fresh;
    interner->slot_count = count;
    return true;
}

bool intern_finish(struct interner *interner, struct budget *budget, int64_t *number)
{
    size_t *ends = buffer_reserve(&interner->ends, budget, interner->count + 1, sizeof *ends);
    if (!ends || !intern_append(interner, budget, (struct text){"", 0}) ||
        (2 * interner->count >= interner->slot_count && !grow(interner, budget)))
        return false;
    struct text draft = {(char *)interner->bytes.data + interner->byte_count,
                         interner->draft_length};
    interner->draft_length = 0;
    struct slot *slots = interner->slots.data;
    uint32_t hash = hash_of(draft);
    size_t mask = interner->slot_count - 1, at = hash & mask;
    for (; slots[at].entry; at = (at + 1) & mask) {
        if (slots[at].hash != hash)
            continue;
        struct text known = interned(interner, slots[at].entry - 1);
        if (known.length == draft.length && memcmp(known.bytes, draft.bytes, draft.length) == 0)
            break;
    }
    if (!slots[at].entry) {
        ends[interner->count++] = interner->byte_count += draft.length;
        slots[at] = (struct slot){hash, (uint32_t)interner->count};
    }
    *number = slots[at].entry - 1;
    return true;
}

void interner_release(struct interner *interner, struct budget *budget)
{
    buffer_release(&interner->bytes, budget);
    buffer_release(&interner->ends, budget);
    buffer_release(&interner->slots, budget);
}
