#include "tests/oracles/reference.h"

#include <string.h>

static int64_t exchange(void *state, int64_t slot, int64_t value)
{
    int64_t *word = (int64_t *)state + slot % 3, old = *word;
    *word = value;
    return old;
}

static int64_t sum(void *state, int64_t first, int64_t second)
{
    (void)first, (void)second;
    const int64_t *words = state;
    return words[0] + words[1] + words[2];
}

static void start_at_one(void *state) { *(int64_t *)state = 1; }

const struct linfuzz_adapter reference_custom = {
    .kind = LINFUZZ_KIND_MODEL,
    .state_size = 3 * sizeof(int64_t),
    .state_init = start_at_one,
    .operations = {{.name = "exchange", .model = exchange, .arguments = 2},
                   {.name = "sum", .model = sum}},
};

const struct text *reference_texts(void)
{
    enum { LONGEST = BRUTE_FORCE_MAX_OPS + 2, TEXTS = 2 << LONGEST };
    static char bytes[TEXTS][LONGEST + 1];
    static struct text texts[TEXTS];
    if (!texts[0].bytes) {
        texts[0].bytes = bytes[0];
        for (size_t i = 1; i < TEXTS; i++) {
            const struct text *stem = &texts[(i - 1) / 2];
            memcpy(bytes[i], stem->bytes, stem->length);
            bytes[i][stem->length] = i % 2 ? 'a' : 'b';
            texts[i] = (struct text){bytes[i], stem->length + 1};
        }
    }
    return texts;
}

struct reference reference_start(const struct model *model, struct visit *items)
{
    return (struct reference){.items = items, .custom = {model->kind == MODEL_CUSTOM}};
}

static size_t items_below(const struct reference *state, int64_t key)
{
    size_t low = 0, high = state->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (state->items[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void insert_at(struct reference *state, size_t at, int64_t key, int64_t value)
{
    memmove(state->items + at + 1, state->items + at, (state->count++ - at) * sizeof *state->items);
    state->items[at] = (struct visit){key, value};
}

static void remove_at(struct reference *state, size_t at)
{
    memmove(state->items + at, state->items + at + 1, (--state->count - at) * sizeof *state->items);
}

static void read_end(const struct reference *state, bool front, struct op *op)
{
    op->ok = state->count > 0;
    op->result = op->ok ? state->items[front ? 0 : state->count - 1].key : 0;
}

static void run_container(const struct model *model, struct reference *state, struct op *op)
{
    if (op->kind == OP_ADD) {
        op->ok = !model->capacity || state->count < model->capacity;
        size_t at = model->kind == MODEL_PQUEUE ? items_below(state, op->key) : state->count;
        if (op->ok)
            insert_at(state, at, op->key, 0);
        return;
    }
    bool front = model->kind == MODEL_QUEUE || op->kind == OP_STEAL ||
                 (model->kind == MODEL_PQUEUE && !model->largest_first);
    read_end(state, front, op);
    if (op->ok && op->kind != OP_PEEK)
        remove_at(state, front ? 0 : state->count - 1);
}

static void run_map(struct reference *state, struct op *op)
{
    size_t at = items_below(state, op->key);
    bool present = at < state->count && state->items[at].key == op->key;
    if (op->kind == OP_FIRST || op->kind == OP_LAST) {
        read_end(state, op->kind == OP_FIRST, op);
        return;
    }
    bool blind = op->kind == OP_PUT || op->kind == OP_DELETE;
    op->ok = blind || op->kind == OP_SNAPSHOT || present != (op->kind == OP_INSERT);
    op->result = op->kind == OP_LOOKUP && present ? state->items[at].value : 0;
    if (op->kind == OP_SNAPSHOT)
        op->result = (int64_t)state->count;
    if (present && (blind || op->kind == OP_REMOVE))
        remove_at(state, at);
    if (op->ok && (op->kind == OP_INSERT || op->kind == OP_PUT))
        insert_at(state, at, op->key, op->value);
}

static void run_cell(struct reference *state, struct op *op)
{
    size_t at = items_below(state, op->key);
    if (at == state->count || state->items[at].key != op->key)
        insert_at(state, at, op->key, 0);
    int64_t *cell = &state->items[at].value;
    op->ok = true;
    switch (op->kind) {
    case OP_GET:
        op->result = *cell;
        break;
    case OP_PUT:
        *cell = op->value;
        break;
    case OP_APPEND:
        *cell = 2 * *cell + op->value;
        break;
    case OP_CAS:
        op->ok = *cell == op->value;
        *cell = op->ok ? op->result : *cell;
        break;
    default:
        op->ok = *cell != (op->kind == OP_ACQUIRE);
        *cell = op->kind == OP_ACQUIRE;
    }
}

void reference_run(const struct model *model, struct reference *state, struct op *op)
{
    if (model->kind == MODEL_CUSTOM) {
        op->ok = true;
        op->result = model->custom->operations[op->kind - OP_CUSTOM].model(state->custom, op->key,
                                                                           op->value);
    } else if (model_is_container(model)) {
        run_container(model, state, op);
    } else if (model_uses_texts(model)) {
        run_cell(state, op);
    } else {
        run_map(state, op);
    }
}

static bool may_be_spurious(const struct model *model, const struct history *history,
                            const struct op *op)
{
    if (op->ok || op_is_pending(op) ||
        !(op->kind == OP_ADD ? model->spurious_full : model->spurious_empty))
        return false;
    for (const struct op *other = history->ops; other < history->ops + history->count; other++)
        if (other != op && other->call_time <= op->return_time &&
            op->call_time <= other->return_time)
            return true;
    return false;
}

static bool answers_alike(const struct model *model, const struct history *history,
                          struct reference *state, const struct op *op)
{
    if (may_be_spurious(model, history, op))
        return true;
    struct op run = *op;
    reference_run(model, state, &run);
    if (op_is_pending(op))
        return true;
    if (run.ok != op->ok || run.result != op->result)
        return false;
    return op->kind != OP_SNAPSHOT || memcmp(state->items, history->visits + op->value,
                                             state->count * sizeof *state->items) == 0;
}

static bool completes(const struct model *model, const struct history *history,
                      const struct reference *state, unsigned done)
{
    uint64_t deadline = OP_PENDING;
    for (size_t i = 0; i < history->count; i++)
        if (!(done >> i & 1) && history->ops[i].return_time < deadline)
            deadline = history->ops[i].return_time;
    if (deadline == OP_PENDING)
        return true;
    for (size_t i = 0; i < history->count; i++) {
        if (done >> i & 1 || history->ops[i].call_time > deadline)
            continue;
        struct visit items[BRUTE_FORCE_MAX_OPS];
        struct reference next = *state;
        next.items = memcpy(items, state->items, state->count * sizeof *items);
        if (answers_alike(model, history, &next, &history->ops[i]) &&
            completes(model, history, &next, done | 1U << i))
            return true;
    }
    return false;
}

bool brute_force_accepts(const struct model *model, const struct history *history)
{
    struct visit items[BRUTE_FORCE_MAX_OPS];
    struct reference state = reference_start(model, items);
    return completes(model, history, &state, 0);
}
