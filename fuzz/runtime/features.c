#include "fuzz/runtime/features.h"

#include <string.h>

enum { SEEN = 1, LISTED = 2, WRITER_SLOTS = 1024, AGEING_PERIOD = 1 << 22 };

enum { COMMONEST_LOG2 = 5, HEAVIEST_LOG2 = 9 };

enum feature_class { READS_FROM = 1, CAS_LOST, HELPS, SWITCH, REUSE };

_Alignas(64) uint8_t linfuzz_edges[MAX_EDGES];

/* Who last wrote each word, by a hash of its address. An operation's serial number counts up over
 * all executions and has its fiber in the low bits, so the table is never cleared. */
static struct writer {
    const void *address;
    uint32_t serial;
    uint32_t site : 31, plain : 1;
} writers[WRITER_SLOTS];

static struct {
    uint8_t wanted; /* The mark whose absence makes a feature worth noting. */
    bool novel, mixed;
    unsigned seen, edges_seen, listed;
    uint32_t serial, first_serial;
    uint64_t rarity, alarm;
    uint32_t executions, least_count;
    uint32_t weights[32]; /* By the leading zeros of a count. */
    uint32_t counts[FEATURE_COUNT];
    uint16_t list[FEATURE_COUNT];
    _Alignas(64) uint8_t marks[FEATURE_COUNT];
} features = {.wanted = SEEN};

static __attribute__((noinline)) void mark(unsigned feature)
{
    if (!(features.marks[feature] & SEEN)) {
        features.novel = true;
        features.seen++;
        features.edges_seen += feature < MAX_EDGES;
    }
    features.marks[feature] |= SEEN | features.wanted;
    if (features.wanted == LISTED)
        features.list[features.listed++] = (uint16_t)feature;
}

static inline unsigned note(enum feature_class class, uint32_t first, uint32_t second)
{
    uint64_t key = (uint64_t)class << 56 | (uint64_t)first << 28 | second;
    uint64_t hash = key * UINT64_C(0x9e3779b97f4a7c15) >> 32;
    unsigned feature = MAX_EDGES + (unsigned)(hash * (FEATURE_COUNT - MAX_EDGES) >> 32);
    if (unlikely(!(features.marks[feature] & features.wanted)))
        mark(feature);
    return feature;
}

/* Edge bytes are 0 or 1 and stay set between executions, so one pass of whole words will do. */
static void note_edges(void)
{
    uint64_t unmarked = 0;
    for (unsigned i = 0; i < linfuzz_edge_count; i += sizeof unmarked) {
        uint64_t taken, marks;
        memcpy(&taken, linfuzz_edges + i, sizeof taken);
        memcpy(&marks, features.marks + i, sizeof marks);
        unmarked |= taken & ~marks;
    }
    for (unsigned i = 0; (unmarked || features.wanted == LISTED) && i < linfuzz_edge_count; i++)
        if (linfuzz_edges[i] && !(features.marks[i] & features.wanted))
            mark(i);
}

bool features_take_novelty(void)
{
    note_edges();
    bool novel = features.novel;
    features.novel = false;
    return novel;
}

void features_discard_edges(void) { memset(linfuzz_edges, 0, linfuzz_edge_count); }

void features_begin_list(void)
{
    features_discard_edges();
    features.wanted = LISTED;
    features.listed = 0;
}

unsigned features_end_list(const uint16_t **list)
{
    note_edges();
    for (unsigned i = 0; i < features.listed; i++)
        features.marks[features.list[i]] = SEEN;
    features.wanted = SEEN;
    *list = features.list;
    return features.listed;
}

unsigned features_seen(void) { return features.seen; }

unsigned features_edges_seen(void) { return features.edges_seen; }

bool features_saw_mixed_access(void) { return features.mixed; }

uint64_t features_rarity(void) { return features.rarity; }

uint32_t features_least_count(void) { return features.least_count; }

void features_alarm_after(uint64_t rarity) { features.alarm = features.rarity + rarity; }

bool features_alarm_rang(void) { return features.rarity >= features.alarm; }

/* An access weighs about 1 / (times met per execution), in powers of two. */
static void weigh_counts(void)
{
    for (int zeros = 0; zeros < 32; zeros++) {
        int shift = zeros - __builtin_clz(features.executions) + COMMONEST_LOG2;
        features.weights[zeros] = 1U << (shift < 0               ? 0
                                         : shift > HEAVIEST_LOG2 ? HEAVIEST_LOG2
                                                                 : shift);
    }
}

void features_begin_execution(void)
{
    if (unlikely(features.serial > UINT32_MAX / 2)) {
        memset(writers, 0, sizeof writers);
        features.serial = 0;
    }
    features.first_serial = features.serial + MAX_FIBERS;
    features.rarity = 0;
    features.alarm = NEVER;
    features.least_count = UINT32_MAX;
    if (!(state.flags & WITH_FEATURES))
        return;
    if (unlikely(++features.executions == AGEING_PERIOD)) {
        features.executions /= 2;
        for (unsigned i = 0; i < FEATURE_COUNT; i++)
            features.counts[i] /= 2;
    }
    if (unlikely(!(features.executions & (features.executions - 1))))
        weigh_counts();
}

void features_new_operation(struct fiber *fiber, uint8_t kind)
{
    features.serial += MAX_FIBERS;
    fiber->op_serial = features.serial + fiber->id;
    fiber->op_kind = kind;
}

static struct writer *writer_of(const void *address)
{
    return &writers[(uintptr_t)address / sizeof(uint64_t) % WRITER_SLOTS];
}

static void count_meeting(unsigned feature)
{
    uint32_t count = ++features.counts[feature];
    features.least_count = count < features.least_count ? count : features.least_count;
    features.rarity += features.weights[__builtin_clz(count | 1)];
    if (unlikely(features.rarity >= features.alarm))
        scheduler_ask_strategy();
}

/* Whether another thread wrote last cannot be predicted, so nothing branches on it. */
void features_access(enum action action, const void *address, uint64_t before, uint64_t after)
{
    if (action == ACTION_MALLOC)
        return;
    const struct fiber *me = state.current;
    struct writer *last = writer_of(address);
    const struct fiber *other = &fibers[last->serial % MAX_FIBERS];
    uint32_t disturbed = (uint32_t)(last->address == address) &
                         (last->serial >= features.first_serial) & (other != me);
    uint32_t in_flight = disturbed & (other->op_serial == last->serial);
    count_meeting(note(action == ACTION_CAS_FAILED ? CAS_LOST : READS_FROM,
                       ((uint32_t)last->site << 1 | in_flight) & -disturbed, linfuzz_site));
    if (action == ACTION_CAS)
        note(HELPS, ((uint32_t)other->op_kind << 8 | me->op_kind) & -in_flight,
             linfuzz_site & -in_flight);
    if (action_writes(action) && (before != after || action > ACTION_READ))
        *last = (struct writer){address, me->op_serial, linfuzz_site & TAG_SITE_MASK,
                                action > ACTION_READ};
}

/* Most plain accesses only carry data that atomics have ordered. Features for those would fill the
 * corpus with inputs that are twice as slow and show nothing more. */
void features_plain_access(const void *address, bool writes)
{
    const struct fiber *me = state.current;
    struct writer *last = writer_of(address);
    if (last->address == address && last->serial >= features.first_serial && !last->plain &&
        last->serial % MAX_FIBERS != me->id) {
        features.mixed |= !writes && fibers[last->serial % MAX_FIBERS].op_serial == last->serial;
        features_access(writes ? ACTION_WRITE : ACTION_READ, address, 0, 0);
    } else if (writes) {
        *last = (struct writer){address, me->op_serial, linfuzz_site & TAG_SITE_MASK, true};
    }
}

void features_switch(const struct fiber *from, const struct fiber *to, enum switch_reason reason)
{
    if (state.plain_points)
        return;
    uint32_t meet = (uint32_t)(reason != SWITCH_ENDED) & (from->address == to->address);
    note(SWITCH, from->site & -meet, to->site & -meet);
}

void features_reuse(const struct block *block)
{
    note(REUSE, block->free_site << 1 | (block->free_fiber == state.current->id), linfuzz_site);
}
