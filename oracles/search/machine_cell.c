/* The models whose state, for one key, is one word: register, mutex and kv. */
#include "oracles/describe.h"
#include "oracles/search/machine.h"

#include <stdlib.h>
#include <string.h>

static struct undo set_cell(struct machine *machine, int64_t cell)
{
    struct undo undo = {.value = machine->cell};
    machine->cell = cell;
    machine->fingerprint = fingerprint_of(0, (uint64_t)cell);
    return undo;
}

static bool start_at_zero(struct machine *machine)
{
    set_cell(machine, 0);
    return true;
}

static void cell_revert(struct machine *machine, const struct op *op, struct undo undo)
{
    (void)op;
    set_cell(machine, undo.value);
}

static struct answer register_answer(struct machine *machine, const struct op *op)
{
    if (op->kind == OP_GET)
        return (struct answer){true, machine->cell};
    return (struct answer){op->kind == OP_PUT || machine->cell == op->value, op->result};
}

static struct undo register_apply(struct machine *machine, uint32_t position)
{
    const struct op *op = selected(&machine->selection, position);
    return set_cell(machine, op->kind == OP_CAS ? op->result : op->value);
}

static void register_print(const struct machine *machine, const struct selection *order, FILE *out)
{
    (void)order;
    describe_value(machine->model, machine->selection.history, machine->cell, out);
}

const struct machine_rules register_rules = {
    start_at_zero, register_answer, register_apply, cell_revert, NULL, register_print};

static struct answer mutex_answer(struct machine *machine, const struct op *op)
{
    return (struct answer){machine->cell == (op->kind == OP_RELEASE), op->result};
}

static struct undo mutex_apply(struct machine *machine, uint32_t position)
{
    const struct op *op = selected(&machine->selection, position);
    return set_cell(machine, op->kind == OP_ACQUIRE);
}

static void mutex_print(const struct machine *machine, const struct selection *order, FILE *out)
{
    (void)order;
    fputs(machine->cell ? "held" : "free", out);
}

const struct machine_rules mutex_rules = {start_at_zero, mutex_answer, mutex_apply,
                                          cell_revert,   NULL,         mutex_print};

/* A kv string matters only while some get returns it, or an extension of it. So `items` holds the
 * `tail` strings that gets return, sorted, and the cell names a prefix of one: the first string
 * that has it in the high half, and its length in the low. All other strings are one state, which
 * spares the search the orders of appends that nobody saw. */
enum { UNSEEN = -1 };

static int compare_texts(const void *first, const void *second)
{
    const struct text *a = first, *b = second;
    int order = memcmp(a->bytes, b->bytes, a->length < b->length ? a->length : b->length);
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

static bool kv_start(struct machine *machine)
{
    const struct selection *selection = &machine->selection;
    struct text *seen =
        buffer_reserve(&machine->items, machine->budget, selection->count + 1, sizeof *seen);
    if (!seen)
        return false;
    seen[0] = machine->selection.history->texts[0];
    machine->tail = 1;
    for (size_t i = 0; i < selection->count; i++) {
        const struct op *op = selected(selection, i);
        if (op->kind == OP_GET && !op_is_pending(op))
            seen[machine->tail++] = machine->selection.history->texts[op->result];
    }
    qsort(seen, machine->tail, sizeof *seen, compare_texts);
    return start_at_zero(machine);
}

static struct text prefix_named(const struct machine *machine, int64_t cell)
{
    return (struct text){((const struct text *)machine->items.data)[cell >> 32].bytes,
                         (uint32_t)cell};
}

/* Compares the start of `text` with `prefix` and `suffix` joined. */
static int compare_start(struct text text, struct text prefix, struct text suffix)
{
    struct text start = {text.bytes, text.length < prefix.length ? text.length : prefix.length};
    int order = compare_texts(&start, &prefix);
    if (order)
        return order;
    size_t left = text.length - prefix.length;
    struct text rest = {text.bytes + prefix.length, left < suffix.length ? left : suffix.length};
    return compare_texts(&rest, &suffix);
}

static int64_t extended(const struct machine *machine, int64_t cell, struct text suffix)
{
    if (cell == UNSEEN)
        return UNSEEN;
    const struct text *seen = machine->items.data;
    struct text prefix = prefix_named(machine, cell);
    size_t low = (size_t)(cell >> 32), high = machine->tail;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_start(seen[middle], prefix, suffix) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == machine->tail || compare_start(seen[low], prefix, suffix) != 0)
        return UNSEEN;
    return (int64_t)(low << 32 | (prefix.length + suffix.length));
}

static struct answer kv_answer(struct machine *machine, const struct op *op)
{
    if (op->kind != OP_GET || machine->cell == UNSEEN)
        return (struct answer){op->kind != OP_GET, op->result};
    struct text held = prefix_named(machine, machine->cell);
    const struct text *got = &machine->selection.history->texts[op->result];
    return (struct answer){held.length == got->length && !compare_texts(&held, got), op->result};
}

static struct undo kv_apply(struct machine *machine, uint32_t position)
{
    const struct op *op = selected(&machine->selection, position);
    int64_t base = op->kind == OP_APPEND ? machine->cell : 0;
    return set_cell(machine, extended(machine, base, machine->selection.history->texts[op->value]));
}

static void kv_print(const struct machine *machine, const struct selection *order, FILE *out)
{
    size_t start = 0;
    for (size_t i = 0; i < order->count; i++)
        start = selected(order, i)->kind == OP_PUT ? i : start;
    fputc('"', out);
    for (size_t i = start; i < order->count; i++)
        if (selected(order, i)->kind != OP_GET)
            describe_bytes(machine->selection.history->texts[selected(order, i)->value], out);
    fputc('"', out);
}

const struct machine_rules kv_rules = {kv_start, kv_answer, kv_apply, cell_revert, NULL, kv_print};
