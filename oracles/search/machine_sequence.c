/* Queue, stack and work-stealing deque. The values are items[head] to items[tail - 1], oldest
 * first. */
#include "oracles/search/machine.h"

#include <inttypes.h>

static bool sequence_start(struct machine *machine, const struct selection *selection)
{
    machine->head = machine->tail = 0;
    return buffer_reserve(&machine->items, machine->budget, selection->count, sizeof(int64_t));
}

static bool at_oldest(const struct machine *machine, const struct op *op)
{
    return op->kind != OP_ADD && (machine->model->kind == MODEL_QUEUE || op->kind == OP_STEAL);
}

static struct answer sequence_answer(struct machine *machine, const struct op *op)
{
    size_t size = machine->tail - machine->head, capacity = machine->model->capacity;
    if (op->kind == OP_ADD)
        return (struct answer){!capacity || size < capacity, op->result};
    if (!size)
        return (struct answer){false, 0};
    const int64_t *items = machine->items.data;
    return (struct answer){true, items[at_oldest(machine, op) ? machine->head : machine->tail - 1]};
}

static void put_in(struct machine *machine, bool oldest, int64_t value)
{
    size_t slot = oldest ? --machine->head : machine->tail++;
    ((int64_t *)machine->items.data)[slot] = value;
    machine->fingerprint += fingerprint_of(slot, (uint64_t)value);
}

static int64_t take_out(struct machine *machine, bool oldest)
{
    size_t slot = oldest ? machine->head++ : --machine->tail;
    int64_t value = ((const int64_t *)machine->items.data)[slot];
    machine->fingerprint -= fingerprint_of(slot, (uint64_t)value);
    return value;
}

static struct undo sequence_apply(struct machine *machine, const struct op *op)
{
    if (op->kind != OP_ADD)
        return (struct undo){.value = take_out(machine, at_oldest(machine, op))};
    put_in(machine, false, op->key);
    return (struct undo){0};
}

static void sequence_revert(struct machine *machine, const struct op *op, struct undo undo)
{
    if (op->kind == OP_ADD)
        take_out(machine, false);
    else
        put_in(machine, at_oldest(machine, op), undo.value);
}

static void sequence_print(const struct machine *machine, const struct selection *order, FILE *out)
{
    (void)order;
    const int64_t *items = (const int64_t *)machine->items.data + machine->head;
    size_t size = machine->tail - machine->head;
    fputc('[', out);
    for (size_t i = 0; i < size; i++) {
        if (size > PRINTED_VALUES && i == PRINTED_VALUES / 2) {
            fprintf(out, ", %zu more", size - PRINTED_VALUES);
            i += size - PRINTED_VALUES;
        }
        fprintf(out, "%s%" PRId64, i ? ", " : "", items[i]);
    }
    fputs(size > 1 ? "] (oldest first)" : "]", out);
}

const struct machine_rules sequence_rules = {
    sequence_start, sequence_answer, sequence_apply, sequence_revert, NULL, sequence_print};
