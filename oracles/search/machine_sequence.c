/* Queue, stack and work-stealing deque. items[head] to items[tail - 1] are the adds whose values
 * are held, oldest first, as positions in the selection.
 *
 * A value joins the fingerprint only once the search has looked at it, on any path: the failures so
 * far cannot depend on the order of the others. A wrong guess at the order of two adds is thus
 * mended without trying every order of the adds made since. `journal` marks the adds looked at. */
#include "oracles/search/machine.h"

#include <inttypes.h>

static bool sequence_start(struct machine *machine)
{
    size_t count = machine->selection.count;
    machine->head = machine->tail = 0;
    return buffer_reserve(&machine->items, machine->budget, count, sizeof(uint32_t)) &&
           buffer_zeroed(&machine->journal, machine->budget, count, sizeof(bool));
}

static bool at_oldest(const struct machine *machine, const struct op *op)
{
    return op->kind != OP_ADD && (machine->model->kind == MODEL_QUEUE || op->kind == OP_STEAL);
}

static uint32_t *add_at(const struct machine *machine, size_t slot)
{
    return (uint32_t *)machine->items.data + slot;
}

static int64_t value_at(const struct machine *machine, size_t slot)
{
    return selected(&machine->selection, *add_at(machine, slot))->key;
}

static bool *looked_at(const struct machine *machine, size_t slot)
{
    return (bool *)machine->journal.data + *add_at(machine, slot);
}

static fingerprint_t slot_fingerprint(const struct machine *machine, size_t slot)
{
    return *looked_at(machine, slot) ? fingerprint_of(slot, (uint64_t)value_at(machine, slot))
                                     : fingerprint_of(~slot, 0);
}

static struct answer sequence_answer(struct machine *machine, const struct op *op)
{
    size_t size = machine->tail - machine->head, capacity = machine->model->capacity;
    if (op->kind == OP_ADD)
        return (struct answer){!capacity || size < capacity, op->result};
    if (!size)
        return (struct answer){false, 0};
    size_t slot = at_oldest(machine, op) ? machine->head : machine->tail - 1;
    if (!*looked_at(machine, slot)) {
        machine->fingerprint -= slot_fingerprint(machine, slot);
        *looked_at(machine, slot) = true;
        machine->fingerprint += slot_fingerprint(machine, slot);
    }
    return (struct answer){true, value_at(machine, slot)};
}

static void put_in(struct machine *machine, bool oldest, uint32_t add)
{
    size_t slot = oldest ? --machine->head : machine->tail++;
    *add_at(machine, slot) = add;
    machine->fingerprint += slot_fingerprint(machine, slot);
}

static uint32_t take_out(struct machine *machine, bool oldest)
{
    size_t slot = oldest ? machine->head++ : --machine->tail;
    machine->fingerprint -= slot_fingerprint(machine, slot);
    return *add_at(machine, slot);
}

static struct undo sequence_apply(struct machine *machine, uint32_t position)
{
    const struct op *op = selected(&machine->selection, position);
    if (op->kind != OP_ADD)
        return (struct undo){.value = take_out(machine, at_oldest(machine, op))};
    put_in(machine, false, position);
    return (struct undo){0};
}

static void sequence_revert(struct machine *machine, const struct op *op, struct undo undo)
{
    if (op->kind == OP_ADD)
        take_out(machine, false);
    else
        put_in(machine, at_oldest(machine, op), (uint32_t)undo.value);
}

static void sequence_print(const struct machine *machine, const struct selection *order, FILE *out)
{
    (void)order;
    size_t size = machine->tail - machine->head;
    fputc('[', out);
    for (size_t i = 0; i < size; i++) {
        if (size > PRINTED_VALUES && i == PRINTED_VALUES / 2) {
            fprintf(out, ", %zu more", size - PRINTED_VALUES);
            i += size - PRINTED_VALUES;
        }
        fprintf(out, "%s%" PRId64, i ? ", " : "", value_at(machine, machine->head + i));
    }
    fputs(size > 1 ? "] (oldest first)" : "]", out);
}

const struct machine_rules sequence_rules = {
    sequence_start, sequence_answer, sequence_apply, sequence_revert, NULL, sequence_print};
