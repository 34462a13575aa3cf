#include "fuzz/engine/explore/scenarios.h"

#include <string.h>

enum { MAX_SYMBOLS = LINFUZZ_MAX_OPERATIONS * MOST_EXPLORED_KEYS * MOST_EXPLORED_KEYS };

/* An operation with its arguments. */
struct symbol {
    struct input_op op;
    uint8_t kind;
    uint32_t keys; /* A bit for each that it names. */
};

struct enumeration {
    const struct scenario_family *family;
    const struct linfuzz_adapter *adapter;
    struct scenario *scenario;
    unsigned prefix_length, thread_ops;
    unsigned symbol_count;
    struct symbol symbols[MAX_SYMBOLS];
};

/* What the prefix so far has left in the structure. */
struct contents {
    uint32_t keys;
    unsigned values;
};

static unsigned argument_count(const struct linfuzz_adapter *adapter, unsigned kind)
{
    if (kind >= OP_CUSTOM)
        return adapter->operations[kind - OP_CUSTOM].arguments;
    if (kind == OP_ADD)
        return adapter->kind == LINFUZZ_KIND_PQUEUE;
    return kind == OP_INSERT || kind == OP_REMOVE || kind == OP_CONTAINS || kind == OP_LOOKUP ||
           kind == OP_NEXT || kind == OP_PREV;
}

static void add_symbols(struct enumeration *all, unsigned slot, unsigned keys)
{
    uint8_t kind = all->family->vocabulary->kinds[slot];
    unsigned arguments = argument_count(all->adapter, kind);
    for (unsigned first = 0; first < (arguments >= 1 ? keys : 1); first++)
        for (unsigned second = 0; second < (arguments >= 2 ? keys : 1); second++)
            all->symbols[all->symbol_count++] = (struct symbol){
                .op = {(uint8_t)slot, (uint8_t)first, (uint8_t)second},
                .kind = kind,
                .keys = (arguments >= 1 ? 1U << first : 0) | (arguments >= 2 ? 1U << second : 0),
            };
}

static void list_symbols(struct enumeration *all)
{
    const struct vocabulary *vocabulary = all->family->vocabulary;
    uint64_t span = (uint64_t)vocabulary->key_max - (uint64_t)vocabulary->key_min;
    unsigned keys = span < all->family->bounds.keys ? (unsigned)span + 1 : all->family->bounds.keys;
    all->symbol_count = 0;
    for (unsigned slot = 0; slot < vocabulary->kind_count; slot++)
        if (adapter_offers(all->adapter, vocabulary->kinds[slot]))
            add_symbols(all, slot, keys);
}

static bool permits(const struct enumeration *all, const struct symbol *symbol, unsigned thread)
{
    return adapter_permits(all->adapter, symbol->kind, thread, all->scenario->threads);
}

/* Threads of one role are neighbours. Of their orders, only the sorted one is kept. */
static bool is_in_order(const struct enumeration *all, unsigned thread)
{
    if (!thread)
        return true;
    for (const struct symbol *symbol = all->symbols; symbol < all->symbols + all->symbol_count;
         symbol++)
        if (permits(all, symbol, thread - 1) != permits(all, symbol, thread))
            return true;
    const struct op_list *list = &all->scenario->lists[thread], *before = list - 1;
    if (before->count != list->count)
        return before->count < list->count;
    return memcmp(before->ops, list->ops, list->count * sizeof *list->ops) <= 0;
}

static bool has_no_gap(uint32_t keys) { return !(keys & (keys + 1)); }

/* Deals `left` more operations to `thread` and those after it, at least one to each. */
static void fill_threads(struct enumeration *all, unsigned thread, unsigned left, uint32_t keys)
{
    struct op_list *list = &all->scenario->lists[thread];
    unsigned later_threads = all->scenario->threads - 1 - thread;
    if (list->count && is_in_order(all, thread)) {
        if (later_threads)
            fill_threads(all, thread + 1, left, keys);
        else if (!left && has_no_gap(keys))
            all->family->visit();
    }
    for (unsigned i = 0; left > later_threads && i < all->symbol_count; i++) {
        if (!permits(all, &all->symbols[i], thread))
            continue;
        list->ops[list->count++] = all->symbols[i].op;
        fill_threads(all, thread, left - 1, keys | all->symbols[i].keys);
        list->count--;
    }
}

/* Applies the operation. False if it would change nothing, and so has no place in a prefix. */
static bool changes(struct contents *contents, const struct symbol *symbol)
{
    switch (symbol->kind) {
    case OP_INSERT:
        contents->keys ^= symbol->keys;
        return contents->keys & symbol->keys;
    case OP_REMOVE:
        contents->keys ^= symbol->keys;
        return !(contents->keys & symbol->keys);
    case OP_ADD:
        contents->values++;
        return true;
    case OP_TAKE:
    case OP_STEAL:
        if (!contents->values)
            return false;
        contents->values--;
        return true;
    default:
        return symbol->kind >= OP_CUSTOM;
    }
}

static void fill_prefix(struct enumeration *all, struct contents contents, uint32_t keys)
{
    struct op_list *prefix = &all->scenario->prefix;
    if (prefix->count == all->prefix_length) {
        fill_threads(all, 0, all->thread_ops, keys);
        return;
    }
    for (unsigned i = 0; i < all->symbol_count; i++) {
        struct contents after = contents;
        if (!changes(&after, &all->symbols[i]))
            continue;
        prefix->ops[prefix->count++] = all->symbols[i].op;
        fill_prefix(all, after, keys | all->symbols[i].keys);
        prefix->count--;
    }
}

void scenarios_of_size(const struct scenario_family *family, unsigned size)
{
    struct enumeration all = {family, family->vocabulary->adapter, .scenario = family->scenario};
    list_symbols(&all);
    memset(all.scenario, 0, sizeof *all.scenario);
    unsigned most_threads = adapter_usable_threads(all.adapter, family->most_threads);
    unsigned most_ops = size < family->bounds.operations ? size : family->bounds.operations;
    for (unsigned threads = MIN_THREADS; threads <= most_threads; threads++) {
        all.scenario->threads = threads;
        for (all.thread_ops = threads; all.thread_ops <= most_ops; all.thread_ops++) {
            all.prefix_length = size - all.thread_ops;
            if (all.prefix_length <= family->bounds.prefix)
                fill_prefix(&all, (struct contents){0}, 0);
        }
    }
}
