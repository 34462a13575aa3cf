/* Scenarios: mostly a few operations on a few keys, since that is where threads collide. */
#include "fuzz/input/edit.h"
#include "fuzz/input/mutate.h"
#include "fuzz/input/plan.h"

/* In every kind of adapter, byte 0 adds and byte 1 removes. Byte 2 is the commonest query. */
enum { ADD_BYTE, REMOVE_BYTE, QUERY_BYTE };

/* Past this many operations, growth is taken only one time in GROWTH_ODDS. */
enum { COMFORTABLE_OPS = 12, COMFORTABLE_PREFIX = 24, GROWTH_ODDS = 4 };

/* The first scenarios are all small, so that a shallow bug is met in its plainest form. */
enum { SMALL_SCENARIOS = 200 };

/* Later on, one in this many is a crowd: many threads on a structure of some size. A bug that needs
 * three particular operations to meet has many more chances there. */
enum { CROWD_ODDS = 4 };

/* In a large structure, threads often keep to this many neighbouring keys. */
enum { NEIGHBOURHOOD = 6 };

/* Each scenario has a mix of its own, since some bugs need a run of one kind of operation. */
struct style {
    unsigned first_key, key_span;
    bool boundaries;
    unsigned adds, removes; /* In eighths; the rest is drawn from all kinds. */
    uint64_t present[4];    /* The keys that an operation so far may have added. */
};

static struct style random_style(struct mutator *mutator, unsigned key_span)
{
    static const uint8_t mixes[][2] = {{4, 4}, {4, 4}, {3, 3}, {2, 2},
                                       {6, 1}, {2, 4}, {1, 1}, {5, 2}};
    const uint8_t *mix = mixes[random_below(&mutator->random, sizeof mixes / sizeof *mixes)];
    return (struct style){.key_span = key_span < SMALL_KEYS ? key_span : SMALL_KEYS,
                          .boundaries = random_one_in(&mutator->random, 24),
                          .adds = mix[0],
                          .removes = mix[1]};
}

static uint8_t random_key(struct mutator *mutator, const struct style *style)
{
    enum { LIKELIEST_BOUNDARIES = 6 };
    struct random *random = &mutator->random;
    if (!style->boundaries || random_one_in(random, 2))
        return (uint8_t)(style->first_key + random_below(random, style->key_span));
    unsigned count = random_one_in(random, 2) ? LIKELIEST_BOUNDARIES : 256 - SMALL_KEYS;
    return (uint8_t)(SMALL_KEYS + random_below(random, count));
}

static uint8_t random_kind(struct mutator *mutator, const struct style *style)
{
    struct random *random = &mutator->random;
    unsigned draw = random_below(random, 8);
    bool may_remove = !mutator->offered || mutator->offered >> REMOVE_BYTE & 1;
    if (draw < style->adds + style->removes)
        return draw < style->adds || !may_remove ? ADD_BYTE : REMOVE_BYTE;
    if (mutator->offered >> QUERY_BYTE & 1 && random_one_in(random, 3))
        return QUERY_BYTE;
    return (uint8_t)(mutator->offered ? random_member(random, mutator->offered)
                                      : random_below(random, 256));
}

/* Adding a key that is there, or removing one that is not, does little; such keys are drawn again.
 */
static struct input_op keyed_op(struct mutator *mutator, struct style *style, uint8_t kind)
{
    struct input_op op = {kind, random_key(mutator, style), random_key(mutator, style)};
    for (unsigned tries = 0; tries < 2 && kind <= REMOVE_BYTE; tries++) {
        bool present = style->present[op.first / 64] >> op.first % 64 & 1;
        if (present == (kind == REMOVE_BYTE))
            break;
        op.first = random_key(mutator, style);
    }
    if (kind == ADD_BYTE)
        style->present[op.first / 64] |= UINT64_C(1) << op.first % 64;
    return op;
}

static struct input_op random_op(struct mutator *mutator, struct style *style)
{
    return keyed_op(mutator, style, random_kind(mutator, style));
}

/* Mostly additions, in an order that may be sorted, to reach deep shapes with few operations. */
static void generate_prefix(struct mutator *mutator, struct op_list *prefix, unsigned count,
                            struct style *style)
{
    struct random *random = &mutator->random;
    enum { SHUFFLED, ASCENDING = 2, DESCENDING, MIXED } order = random_below(random, MIXED + 1);
    prefix->count = count;
    for (unsigned i = 0; i < count; i++) {
        bool adds = order != MIXED || random_one_in(random, 3);
        unsigned span = style->key_span;
        if (order == ASCENDING || order == DESCENDING) {
            style->first_key = (order == ASCENDING ? i : count - 1 - i) * span / count;
            style->key_span = 1;
        }
        prefix->ops[i] = adds ? keyed_op(mutator, style, ADD_BYTE) : random_op(mutator, style);
        style->first_key = 0;
        style->key_span = span;
    }
}

static unsigned random_thread_count(struct mutator *mutator, bool is_crowd)
{
    struct random *random = &mutator->random;
    unsigned threads = is_crowd || random_one_in(random, 32)
                           ? 4 + random_below(random, MAX_THREADS - 3)
                           : PICK(random, 2, 2, 2, 2, 3, 3, 3, 4);
    return threads < mutator->max_threads ? threads : mutator->max_threads;
}

void generate_scenario(struct mutator *mutator, struct scenario *scenario)
{
    struct random *random = &mutator->random;
    bool may_be_large = mutator->scenarios_made == SMALL_SCENARIOS;
    mutator->scenarios_made += !may_be_large;
    unsigned longest_prefix = may_be_large && random_one_in(random, 48)
                                  ? PICK(random, 40, 72, 140, MAX_PREFIX_OPS)
                                  : PICK(random, 0, 1, 2, 3, 4, 6, 10, 16, 22);
    bool is_crowd = mutator->is_mature && random_one_in(random, CROWD_ODDS);
    unsigned prefix =
        is_crowd ? 4 + random_below(random, 16) : random_below(random, longest_prefix + 1);
    struct style style = random_style(mutator, PICK(random, 1, 2, 3, 3, 4, 6, 9) +
                                                   prefix * PICK(random, 0, 1, 2, 3, 4, 6, 10) / 2);
    generate_prefix(mutator, &scenario->prefix, prefix, &style);
    if (style.key_span > NEIGHBOURHOOD && !is_crowd && random_one_in(random, 2)) {
        style.first_key = random_below(random, style.key_span - NEIGHBOURHOOD + 1);
        style.key_span = NEIGHBOURHOOD;
    }

    scenario->threads = random_thread_count(mutator, is_crowd);
    unsigned longest =
        may_be_large && random_one_in(random, 64) ? 20 : PICK(random, 1, 2, 2, 3, 3, 4, 5, 7);
    for (unsigned t = 0; t < scenario->threads; t++) {
        struct op_list *list = &scenario->lists[t];
        list->count = 1 + random_below(random, longest);
        for (unsigned i = 0; i < list->count; i++)
            list->ops[i] = random_op(mutator, &style);
    }
}

static unsigned random_list(struct mutator *mutator, const struct scenario *scenario)
{
    unsigned list = random_below(&mutator->random, scenario->threads + 1);
    return list == scenario->threads ? PREFIX_LIST : list;
}

/* Keys up to one past those in use. */
static struct style style_of(struct mutator *mutator, struct scenario *scenario)
{
    unsigned span = 2;
    for (unsigned list = 0; list <= scenario->threads; list++) {
        const struct op_list *ops =
            list_of(scenario, list < scenario->threads ? list : PREFIX_LIST);
        for (unsigned i = 0; i < ops->count; i++)
            if (ops->ops[i].first < SMALL_KEYS - 1 && ops->ops[i].first + 2U > span)
                span = ops->ops[i].first + 2U;
    }
    return random_style(mutator, span);
}

/* Frees `key` by moving it and all above it up, which keeps an ordered structure's shape. */
static void open_gap(struct scenario *scenario, unsigned key)
{
    for (unsigned list = 0; list <= scenario->threads; list++) {
        struct op_list *ops = list_of(scenario, list < scenario->threads ? list : PREFIX_LIST);
        for (struct input_op *op = ops->ops; op < ops->ops + ops->count; op++)
            op->first += op->first >= key && op->first < SMALL_KEYS - 1;
    }
}

/* An operation on or beside the key of one that is there already. */
static struct input_op related_op(struct mutator *mutator, struct scenario *scenario)
{
    struct random *random = &mutator->random;
    struct style style = style_of(mutator, scenario);
    struct input_op op = random_op(mutator, &style);
    const struct op_list *source = list_of(scenario, random_list(mutator, scenario));
    if (source->count && random_one_in(random, 2)) {
        unsigned key =
            source->ops[random_below(random, source->count)].first + PICK(random, 0, 1, 1, 2);
        op.first = (uint8_t)(key ? key - 1 : 0);
    }
    if (op.kind == ADD_BYTE && style.key_span > NEIGHBOURHOOD && random_one_in(random, 2))
        open_gap(scenario, op.first);
    return op;
}

/* Repeats the last few operations, which is what starves another thread. */
static void repeat_tail(struct mutator *mutator, struct input *input, unsigned list)
{
    struct op_list *ops = list_of(&input->scenario, list);
    unsigned period = 1 + random_below(&mutator->random, ops->count < 6 ? ops->count : 6);
    unsigned added = period << random_below(&mutator->random, 4);
    for (unsigned i = 0; ops->count >= period && i < added; i++)
        insert_op(input, list, ops->count, ops->ops[ops->count - period]);
}

static void add_thread(struct mutator *mutator, struct input *input)
{
    struct scenario *scenario = &input->scenario;
    if (scenario->threads >= mutator->max_threads)
        return;
    unsigned thread = scenario->threads++;
    scenario->lists[thread].count = 0;
    for (unsigned count = 1 + random_below(&mutator->random, 2); count; count--)
        insert_op(input, thread, 0, related_op(mutator, scenario));
}

/* The last switch in the segment of some listed preemption of a thread by another; else NULL. */
static const struct choice *some_last_preemption(struct mutator *mutator, const struct input *input)
{
    const struct choice *choices = input->schedule.choices;
    unsigned count = input->schedule.choice_count, threads = input->scenario.threads;
    for (unsigned tries = 0; count && tries < 4; tries++) {
        unsigned at = random_below(&mutator->random, count);
        while (at + 1 < count && choices[at + 1].fiber == choices[at].fiber &&
               choices[at + 1].segment == choices[at].segment &&
               choices[at + 1].kind == CHOICE_SWITCH)
            at++;
        const struct choice *choice = &choices[at];
        if (choice->kind == CHOICE_SWITCH && choice->index && choice->fiber < threads &&
            choice->value < threads && choice->value != choice->fiber)
            return choice;
    }
    return NULL;
}

/* Drops what `rival` would only get to after it last hands back to `victim`. */
static void drop_leftovers(struct input *input, unsigned rival, unsigned victim)
{
    const struct choice *last = NULL, *choices = input->schedule.choices;
    for (const struct choice *choice = choices; choice < choices + input->schedule.choice_count;
         choice++)
        if (choice->fiber == rival && choice->kind == CHOICE_SWITCH)
            last = choice;
    unsigned count = input->scenario.lists[rival].count;
    if (last && last->value == victim && last->segment && last->segment <= count && !last->index)
        remove_ops(input, rival, last->segment - 1U, count - last->segment + 1);
}

void starve_further(struct mutator *mutator, struct input *input)
{
    struct random *random = &mutator->random;
    const struct choice *last = some_last_preemption(mutator, input);
    if (!last)
        return;
    struct choice again = *last;
    again.index += (uint16_t)(1 + random_below(random, 1U << PICK(random, 0, 0, 1, 2, 4, 6)));
    unsigned rival = again.value;
    if (random_one_in(random, 2))
        drop_leftovers(input, rival, again.fiber);
    const struct op_list *ops = &input->scenario.lists[rival];
    struct choice back = {
        .fiber = again.value, .segment = (uint8_t)(ops->count + 1), .value = again.fiber};
    struct input_op op = related_op(mutator, &input->scenario);
    insert_op(input, rival, ops->count, op);
    if (op.kind <= REMOVE_BYTE && !random_one_in(random, 3)) {
        op.kind = op.kind == ADD_BYTE ? REMOVE_BYTE : ADD_BYTE;
        insert_op(input, rival, ops->count, op);
    }
    if (random_one_in(random, 4))
        insert_op(input, rival, ops->count, related_op(mutator, &input->scenario));
    add_choice(&input->schedule, again);
    add_choice(&input->schedule, back);
}

enum change {
    REPLACE,
    REKEY,
    REKIND,
    REMOVE,
    MOVE,
    DROP_THREAD,
    INSERT,
    ADD_THREAD,
    REPEAT,
    INTERPOSE
};

static void change_op(struct mutator *mutator, struct input *input, unsigned list,
                      enum change change)
{
    struct scenario *scenario = &input->scenario;
    struct op_list *ops = list_of(scenario, list);
    if (!ops->count)
        return;
    unsigned at = random_below(&mutator->random, ops->count);
    struct input_op old = ops->ops[at], new = related_op(mutator, scenario);
    if (change == REMOVE || change == MOVE)
        remove_ops(input, list, at, 1);
    else
        ops->ops[at] = change == REKEY    ? (struct input_op){old.kind, new.first, new.second}
                       : change == REKIND ? (struct input_op){new.kind, old.first, old.second}
                                          : new;
    if (change == MOVE) {
        list = random_list(mutator, scenario);
        insert_op(input, list, random_below(&mutator->random, list_of(scenario, list)->count + 1),
                  old);
    }
}

static void change_scenario(struct mutator *mutator, struct input *input)
{
    struct random *random = &mutator->random;
    struct scenario *scenario = &input->scenario;
    unsigned list = random_list(mutator, scenario);
    enum change change = PICK(random, REPLACE, REPLACE, REKEY, REKEY, REKIND, REKIND, REMOVE,
                              REMOVE, MOVE, MOVE, DROP_THREAD, INSERT, INSERT, INSERT, INSERT,
                              INSERT, ADD_THREAD, REPEAT, INTERPOSE, INTERPOSE);
    bool large = list == PREFIX_LIST ? scenario->prefix.count > COMFORTABLE_PREFIX
                                     : concurrent_op_count(scenario) > COMFORTABLE_OPS;
    if (change >= INSERT && large && !random_one_in(random, GROWTH_ODDS))
        change = REMOVE;
    switch (change) {
    case DROP_THREAD:
        if (list != PREFIX_LIST && scenario->threads > MIN_THREADS)
            remove_thread(input, list);
        break;
    case INSERT:
        insert_op(input, list, random_below(random, list_of(scenario, list)->count + 1),
                  related_op(mutator, scenario));
        break;
    case ADD_THREAD:
        add_thread(mutator, input);
        break;
    case REPEAT:
        repeat_tail(mutator, input, list);
        break;
    case INTERPOSE:
        starve_further(mutator, input);
        break;
    default:
        change_op(mutator, input, list, change);
    }
}

void mutate_scenario(struct mutator *mutator, struct input *input)
{
    while (input->scenario.threads > mutator->max_threads)
        remove_thread(input, random_below(&mutator->random, input->scenario.threads));
    for (unsigned count = PICK(&mutator->random, 1, 1, 1, 2, 2, 3, 5); count; count--)
        change_scenario(mutator, input);
}

void cross_inputs(struct mutator *mutator, struct input *input, const struct input *other)
{
    struct random *random = &mutator->random;
    struct scenario *scenario = &input->scenario;
    struct schedule *schedule = &input->schedule;
    unsigned threads = mutator->program_threads                      ? mutator->program_threads
                       : scenario->threads < other->scenario.threads ? scenario->threads
                                                                     : other->scenario.threads;
    unsigned thread = random_below(random, threads);
    if (!mutator->program_threads) {
        scenario->lists[thread] = other->scenario.lists[thread];
        if (random_one_in(random, 3))
            scenario->prefix = other->scenario.prefix;
    }
    for (unsigned i = schedule->choice_count; i--;)
        if (schedule->choices[i].fiber == thread)
            remove_choices(schedule, i, 1);
    for (unsigned i = 0; i < other->schedule.choice_count && schedule->choice_count < MAX_CHOICES;
         i++)
        if (other->schedule.choices[i].fiber == thread)
            schedule->choices[schedule->choice_count++] = other->schedule.choices[i];
    schedule_sort(schedule);
}
