#include "stress/workload.h"

#include "oracles/adapter.h"

#include <sys/param.h>

enum {
    MODEL_LIFETIME = 64, /* A user's model is a small state, written for short scenarios. */
    LONGEST_LIFETIME = 1 << 20,
    LONG_TO_SHORT = 16, /* The ratio of operations in long lives to those in short ones. */
    SMALLEST_ROUND = 6,
    FIRST_SIZE_LIMIT = 32,
    FEW_KEYS = 16,
    TRAVERSED_KEYS = 128,
    TYPICAL_POINTS_PER_OP = 8,
};

enum skew { SKEW_UNIFORM, SKEW_HOT, SKEW_RISING, SKEW_FALLING, SKEWS };

/* The choices that hold for one round. */
struct mix {
    unsigned count;
    uint8_t kinds[LINFUZZ_MAX_OPERATIONS];
    uint32_t weights[LINFUZZ_MAX_OPERATIONS];
    enum skew skew;
    uint32_t hot_key;
    uint64_t stride;
    uint32_t adds;
};

/* From `least`, which is positive, to `most`; each doubling is as likely as the next. */
static uint32_t draw_scale(struct random *random, uint32_t least, uint32_t most)
{
    if (most <= least)
        return most;
    unsigned doublings = (unsigned)(32 - __builtin_clz(most / least));
    uint64_t low = (uint64_t)least << random_below(random, doublings);
    uint64_t drawn = low + random_below(random, (unsigned)low);
    return (uint32_t)MIN(drawn, most);
}

static bool is_keyed(const struct workload *load)
{
    return load->adapter->kind == LINFUZZ_KIND_SET || load->adapter->kind == LINFUZZ_KIND_MAP;
}

static bool is_container(const struct workload *load)
{
    return adapter_offers(load->adapter, OP_ADD) && !is_keyed(load);
}

/* One less than the number of legal keys, which may be 2^64. */
static uint64_t key_span(const struct workload *load, int64_t *min)
{
    int64_t max;
    adapter_key_range(load->adapter, min, &max);
    return (uint64_t)max - (uint64_t)*min;
}

static uint32_t within_range(const struct workload *load, uint32_t wanted)
{
    int64_t min;
    uint64_t span = key_span(load, &min);
    return span < wanted ? (uint32_t)span + 1 : wanted;
}

/* The legal key that is `offset` above 1, or above the least if 1 is not legal, wrapping round. */
static int64_t legal_key(const struct workload *load, uint64_t offset)
{
    int64_t min;
    uint64_t span = key_span(load, &min);
    if (min < 1 && 1 - (uint64_t)min <= span)
        offset += 1 - (uint64_t)min;
    return (int64_t)((uint64_t)min + (offset <= span ? offset : offset % (span + 1)));
}

static int64_t key_at(const struct workload *load, uint32_t index)
{
    int64_t min;
    uint64_t span = key_span(load, &min);
    if (!load->keys_spread || load->keys == 1)
        return legal_key(load, index);
    uint64_t offset = index == load->keys - 1 ? span : span / (load->keys - 1) * index;
    return (int64_t)((uint64_t)min + offset);
}

struct workload workload_new(const struct linfuzz_adapter *adapter, unsigned threads, uint64_t seed,
                             uint32_t lifetime)
{
    return (struct workload){
        .adapter = adapter,
        .threads = threads,
        .random = {seed},
        .lifetime = lifetime,
        .long_lives = adapter->capacity > SHORT_LIFETIME,
        .limits = {{.ops = FIRST_SIZE_LIMIT}, {.ops = FIRST_SIZE_LIMIT}},
    };
}

static uint32_t draw_lifetime(struct workload *load)
{
    if (load->lifetime)
        return load->lifetime;
    if (load->adapter->kind == LINFUZZ_KIND_MODEL)
        return MODEL_LIFETIME;
    /* Most faults show soonest in small, young structures, whose operations cost more each. */
    if (!load->long_lives || load->ops_in_short_lives * LONG_TO_SHORT <= load->ops_in_long_lives) {
        load->ops_in_short_lives += SHORT_LIFETIME;
        return SHORT_LIFETIME;
    }
    uint64_t most = MIN(LONG_TO_SHORT * load->ops_in_short_lives, LONGEST_LIFETIME);
    uint32_t lifetime = draw_scale(&load->random, 2 * SHORT_LIFETIME, (uint32_t)most);
    load->ops_in_long_lives += lifetime;
    return lifetime;
}

void workload_draw_life(struct workload *load)
{
    load->ops_left = draw_lifetime(load);
    load->ops_done = 0;
    load->values_used = 0;
    uint32_t most = MIN(MIN(load->ops_left / 4, ROUND_MAX_KEYS), load->limits[0].ops);
    if (!is_keyed(load) || random_one_in(&load->random, 3))
        most = MIN(most, FEW_KEYS);
    load->keys = within_range(load, draw_scale(&load->random, 2, most));
    load->keys_spread = is_keyed(load) && random_one_in(&load->random, 4);
}

/* How many operations fit before the read-back. */
static uint32_t room(const struct workload *load)
{
    if (is_keyed(load))
        return load->ops_left > load->keys ? load->ops_left - load->keys : 0;
    return is_container(load) && load->ops_left ? (load->ops_left - 1) / 2 : load->ops_left;
}

bool workload_has_round(const struct workload *load) { return room(load) >= SMALLEST_ROUND; }

static bool spans_keys(unsigned kind)
{
    return kind == OP_FIRST || kind == OP_LAST || kind == OP_SNAPSHOT;
}

static bool is_traversal(unsigned kind) { return kind == OP_TRAVERSE || kind == OP_SNAPSHOT; }

static bool draw_entangled(struct workload *load)
{
    const struct linfuzz_adapter *adapter = load->adapter;
    bool can = adapter->kind == LINFUZZ_KIND_PQUEUE ||
               (load->keys <= FEW_KEYS && (adapter->first || adapter->last || adapter->snapshot));
    return can && random_below(&load->random, 2);
}

static struct mix draw_mix(struct workload *load)
{
    struct mix mix = {.skew = random_below(&load->random, SKEWS)};
    mix.hot_key = random_below(&load->random, load->keys);
    mix.stride = random_next(&load->random) | 1;
    uint8_t kinds[LINFUZZ_MAX_OPERATIONS];
    unsigned count = adapter_op_kinds(load->adapter, kinds);
    for (unsigned i = 0; i < count; i++) {
        unsigned kind = kinds[i];
        if (!adapter_offers(load->adapter, kind) || (spans_keys(kind) && !load->entangled) ||
            (is_traversal(kind) && load->keys > TRAVERSED_KEYS))
            continue;
        bool is_query = (kind >= OP_FIRST && kind <= OP_SNAPSHOT) || kind == OP_PEEK;
        mix.kinds[mix.count] = kinds[i];
        mix.weights[mix.count++] =
            is_query ? draw_scale(&load->random, 1, 7) : draw_scale(&load->random, 4, 31);
    }
    return mix;
}

/* `position` is the operation's place in its script, so that threads sweep the keys together. */
static int64_t draw_key(struct workload *load, const struct mix *mix, uint32_t position)
{
    uint32_t keys = load->keys, index = random_below(&load->random, keys);
    uint32_t swept = (position + random_below(&load->random, 3)) % keys;
    if (mix->skew == SKEW_HOT)
        index = (mix->hot_key + draw_scale(&load->random, 1, keys)) % keys;
    else if (mix->skew == SKEW_RISING)
        index = swept;
    else if (mix->skew == SKEW_FALLING)
        index = keys - 1 - swept;
    return key_at(load, index);
}

/* Distinct within a round, which is never longer than the range is wide, except for the duplicates
 * that a priority queue gets in an entangled round. */
static int64_t draw_added(struct workload *load, const struct mix *mix, uint32_t position)
{
    if (load->adapter->kind != LINFUZZ_KIND_PQUEUE)
        return legal_key(load, load->values_used++);
    if (load->entangled)
        return draw_key(load, mix, position);
    uint32_t values = within_range(load, 2 * ROUND_MAX_PLANNED);
    if (mix->skew == SKEW_FALLING)
        return legal_key(load, values - 1 - mix->adds);
    if (mix->skew == SKEW_RISING || values < 2 * ROUND_MAX_PLANNED)
        return legal_key(load, mix->adds);
    /* Both steps permute the 16-bit numbers. */
    uint32_t bits = (uint32_t)(mix->adds * mix->stride + mix->hot_key) % values;
    return legal_key(load, bits ^ (bits << 7 & 0xff00));
}

static void draw_arguments(struct workload *load, struct mix *mix, struct op *op, uint32_t position)
{
    if (op->kind >= OP_CUSTOM) {
        unsigned arguments = load->adapter->operations[op->kind - OP_CUSTOM].arguments;
        op->key = arguments > 0 ? draw_key(load, mix, position) : 0;
        op->value = arguments > 1 ? key_at(load, random_below(&load->random, load->keys)) : 0;
    } else if (op->kind == OP_ADD) {
        op->key = draw_added(load, mix, position);
        mix->adds++;
    } else if (op->kind <= OP_REMOVE || op->kind == OP_NEXT || op->kind == OP_PREV) {
        op->key = draw_key(load, mix, position);
        if (op->kind == OP_INSERT && load->adapter->kind == LINFUZZ_KIND_MAP)
            op->value = legal_key(load, load->values_used++);
    }
}

static struct op *append(struct stage *stage, struct script *script, unsigned kind)
{
    struct op *op = &stage->ops[stage->round.op_count++];
    *op = (struct op){.return_time = OP_PENDING, .thread = script->thread, .kind = (uint8_t)kind};
    script->end = stage->round.op_count;
    return op;
}

static struct script empty_script(const struct stage *stage, unsigned thread)
{
    return (struct script){stage->round.op_count, stage->round.op_count, thread};
}

static void write_script(struct workload *load, struct mix *mix, struct stage *stage,
                         struct script *script, uint32_t length)
{
    struct round *round = &stage->round;
    uint32_t reach[LINFUZZ_MAX_OPERATIONS], total = 0;
    for (unsigned i = 0; i < mix->count; i++) {
        if (adapter_permits(load->adapter, mix->kinds[i], script->thread, load->threads))
            total += mix->weights[i];
        reach[i] = total;
    }
    for (uint32_t position = 0; total && position < length; position++) {
        unsigned chosen = 0;
        for (uint32_t drawn = random_below(&load->random, total);
             chosen + 1 < mix->count && reach[chosen] <= drawn;)
            chosen++;
        unsigned kind = mix->kinds[chosen];
        if (is_traversal(kind) &&
            round->visit_count + round->visits_per_traversal > ROUND_MAX_VISITS)
            kind = OP_LOOKUP;
        struct op *op = append(stage, script, kind);
        draw_arguments(load, mix, op, position);
        if (is_traversal(kind)) {
            op->value = round->visit_count;
            round->visit_count += round->visits_per_traversal;
        }
    }
}

/* A container starts every round empty, and a set its first. Half the time they are part filled. */
static uint32_t write_prefix(struct workload *load, struct mix *mix, struct stage *stage)
{
    struct script *prefix = &stage->round.prefix;
    *prefix = empty_script(stage, 0);
    uint32_t most = is_container(load) ? load->size / 2 : 0;
    if (is_keyed(load) && load->ops_done == 0)
        most = MIN(load->keys, load->size / 2);
    uint32_t length = random_below(&load->random, 2) ? draw_scale(&load->random, 1, most) : 0;
    for (uint32_t i = 0; i < length; i++)
        draw_arguments(load, mix, append(stage, prefix, is_keyed(load) ? OP_INSERT : OP_ADD), i);
    return length;
}

static void write_readback(const struct workload *load, const struct mix *mix, struct stage *stage)
{
    enum linfuzz_kind kind = load->adapter->kind;
    struct script *readback = &stage->round.readback;
    *readback = empty_script(stage, kind == LINFUZZ_KIND_DEQUE ? 0 : load->threads - 1);
    for (uint32_t i = 0; is_keyed(load) && i < load->keys; i++)
        append(stage, readback, kind == LINFUZZ_KIND_SET ? OP_CONTAINS : OP_LOOKUP)->key =
            key_at(load, i);
    for (uint32_t i = 0; is_container(load) && i <= mix->adds; i++)
        append(stage, readback, OP_TAKE);
}

/* A sleep costs microseconds, so a long round gets no more than a few hundred. */
static struct delays draw_delays(struct workload *load)
{
    uint32_t style = random_below(&load->random, 4);
    if (style == 0)
        return (struct delays){0};
    if (style == 1)
        return (struct delays){.period = draw_scale(&load->random, 4, 512),
                               .longest_ns = draw_scale(&load->random, 50, 2000)};
    uint32_t least = MAX(2, load->size * TYPICAL_POINTS_PER_OP / 128);
    return (struct delays){.period = draw_scale(&load->random, least, 16 * least),
                           .longest_ns = draw_scale(&load->random, 4000, 200000),
                           .sleep = true};
}

static uint32_t draw_size(struct workload *load)
{
    uint32_t most = MIN(room(load), load->limits[load->entangled].ops);
    if (is_container(load) && !load->entangled)
        most = within_range(load, most);
    /* Enough to be worth the read-back, and the wake-ups of a long life. */
    uint32_t least = MAX(MAX(2 * load->threads, load->keys), load->ops_left / 256);
    return draw_scale(&load->random, least, most);
}

void workload_draw_round(struct workload *load, struct stage *stage)
{
    struct round *round = &stage->round;
    bool has_model = load->adapter->kind != LINFUZZ_KIND_PROGRAM;
    load->entangled = draw_entangled(load);
    load->size = has_model ? draw_size(load) : 0;
    round->seed = random_next(&load->random);
    round->delays = draw_delays(load);
    round->op_count = round->visit_count = 0;
    round->visits_per_traversal = 2 * load->keys + 1;
    atomic_store(&stage->clock, ROUND_FIRST_TIME);

    struct mix mix = draw_mix(load);
    uint32_t shared = load->size - write_prefix(load, &mix, stage);
    uint32_t turn = random_below(&load->random, load->threads);
    for (unsigned thread = 0; thread < load->threads; thread++) {
        round->concurrent[thread] = empty_script(stage, thread);
        write_script(load, &mix, stage, &round->concurrent[thread],
                     (shared + (thread + turn) % load->threads) / load->threads);
    }
    write_readback(load, &mix, stage);
}

/* Only a drained container and a set that was read back have a known state to go on from, and a set
 * with no `remove` soon has nothing left to do. */
static bool can_go_on(const struct workload *load)
{
    return is_container(load) ||
           (is_keyed(load) && (load->adapter->remove || load->ops_done < 4 * load->keys));
}

void workload_learn(struct workload *load, const struct stage *stage, bool decided)
{
    uint32_t performed = (uint32_t)(atomic_load(&stage->clock) - ROUND_FIRST_TIME) / 2;
    load->ops_done += performed;
    load->ops_left = can_go_on(load) ? load->ops_left - MIN(performed, load->ops_left) : 0;
    load->long_lives |= stage->turns_memory_over;

    struct size_limit *limit = &load->limits[load->entangled];
    if (!decided)
        *limit = (struct size_limit){MAX(load->size / 2, SMALLEST_ROUND), true};
    else if (!limit->was_reached || random_one_in(&load->random, 64))
        limit->ops = MIN(limit->ops + limit->ops / 8 + 1, ROUND_MAX_PLANNED);
}
