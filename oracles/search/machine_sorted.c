/* The models whose state is a sorted bag: set, map and priority queue. */
#include "oracles/search/machine.h"

#include <inttypes.h>

static bool start_empty(struct machine *machine)
{
    bag_clear(&machine->bag);
    return true;
}

static void add_entry(struct machine *machine, int64_t key, int64_t value)
{
    if (!bag_insert(&machine->bag, machine->budget, (struct visit){key, value}))
        machine->out_of_memory = true;
    machine->fingerprint += fingerprint_of((uint64_t)key, (uint64_t)value);
}

static int64_t remove_entry(struct machine *machine, int64_t key)
{
    int64_t value = bag_remove(&machine->bag, key);
    machine->fingerprint -= fingerprint_of((uint64_t)key, (uint64_t)value);
    return value;
}

static struct answer key_of(const struct visit *entry)
{
    return (struct answer){entry != NULL, entry ? entry->key : 0};
}

static void print_bag(const struct machine *machine, const struct selection *order, FILE *out)
{
    (void)order;
    const struct bag *bag = &machine->bag;
    size_t shown = 0;
    fputc('{', out);
    for (size_t position = 0; position < bag->block_count; position++) {
        const struct bag_block *block = bag_block(bag, position);
        for (size_t i = 0; i < block->count && shown < PRINTED_VALUES; i++) {
            fprintf(out, "%s%" PRId64, shown++ ? ", " : "", block->entries[i].key);
            if (machine->model->kind == MODEL_MAP)
                fprintf(out, ": %" PRId64, block->entries[i].value);
        }
    }
    if (shown < bag->count)
        fprintf(out, ", and %zu more", bag->count - shown);
    fputc('}', out);
}

static bool snapshot_matches(const struct machine *machine, const struct op *op)
{
    const struct bag *bag = &machine->bag;
    if ((size_t)op->result != bag->count)
        return false;
    size_t next = (size_t)op->value;
    for (size_t position = 0; position < bag->block_count; position++) {
        const struct bag_block *block = bag_block(bag, position);
        for (size_t i = 0; i < block->count; i++) {
            const struct visit *seen = &machine->selection.history->visits[next++];
            if (seen->key != block->entries[i].key || seen->value != block->entries[i].value)
                return false;
        }
    }
    return true;
}

static struct answer map_answer(struct machine *machine, const struct op *op)
{
    switch (op->kind) {
    case OP_FIRST:
        return key_of(bag_least(&machine->bag));
    case OP_LAST:
        return key_of(bag_greatest(&machine->bag));
    case OP_SNAPSHOT:
        return (struct answer){snapshot_matches(machine, op), op->result};
    case OP_PUT:
    case OP_DELETE:
        return (struct answer){true, op->result};
    default:
        break;
    }
    const struct visit *entry = bag_find(&machine->bag, op->key);
    if (op->kind == OP_LOOKUP)
        return (struct answer){entry != NULL, entry ? entry->value : 0};
    return (struct answer){(op->kind == OP_INSERT) == !entry, op->result};
}

static bool stores(const struct op *op) { return op->kind == OP_INSERT || op->kind == OP_PUT; }

static struct undo map_apply(struct machine *machine, uint32_t position)
{
    const struct op *op = selected(&machine->selection, position);
    struct undo undo = {.present = op->kind == OP_REMOVE ||
                                   (op->kind != OP_INSERT && bag_find(&machine->bag, op->key))};
    if (undo.present)
        undo.value = remove_entry(machine, op->key);
    if (stores(op))
        add_entry(machine, op->key, machine->model->kind == MODEL_MAP ? op->value : 0);
    return undo;
}

static void map_revert(struct machine *machine, const struct op *op, struct undo undo)
{
    if (stores(op))
        remove_entry(machine, op->key);
    if (undo.present)
        add_entry(machine, op->key, undo.value);
}

static bool depends_on_key(const struct op *op, int64_t key)
{
    if (op->kind == OP_FIRST)
        return !op->ok || key <= op->result;
    if (op->kind == OP_LAST)
        return !op->ok || key >= op->result;
    return op->kind == OP_SNAPSHOT || op->key == key;
}

static bool map_commute(const struct model *model, const struct op *a, const struct op *b)
{
    (void)model;
    if (op_only_reads(a))
        return op_only_reads(b) || !depends_on_key(a, b->key);
    return !depends_on_key(b, a->key);
}

const struct machine_rules map_rules = {start_empty, map_answer,  map_apply,
                                        map_revert,  map_commute, print_bag};

static const struct visit *foremost(const struct machine *machine)
{
    return machine->model->largest_first ? bag_greatest(&machine->bag) : bag_least(&machine->bag);
}

static struct answer pqueue_answer(struct machine *machine, const struct op *op)
{
    size_t capacity = machine->model->capacity;
    if (op->kind == OP_ADD)
        return (struct answer){!capacity || machine->bag.count < capacity, op->result};
    return key_of(foremost(machine));
}

static struct undo pqueue_apply(struct machine *machine, uint32_t position)
{
    const struct op *op = selected(&machine->selection, position);
    int64_t value = op->kind == OP_ADD ? op->key : foremost(machine)->key;
    if (op->kind == OP_ADD)
        add_entry(machine, value, 0);
    else
        remove_entry(machine, value);
    return (struct undo){.value = value};
}

static void pqueue_revert(struct machine *machine, const struct op *op, struct undo undo)
{
    if (op->kind == OP_ADD)
        remove_entry(machine, undo.value);
    else
        add_entry(machine, undo.value, 0);
}

static bool pqueue_commute(const struct model *model, const struct op *a, const struct op *b)
{
    if (op_only_reads(a) || op_only_reads(b)) {
        if (op_only_reads(a) && op_only_reads(b))
            return true;
        if ((op_only_reads(a) ? a : b)->kind == OP_ADD)
            return false;
    }
    if (a->kind == b->kind)
        return a->kind == OP_ADD;
    const struct op *add = a->kind == OP_ADD ? a : b, *other = add == a ? b : a;
    if (add->kind != OP_ADD || op_is_pending(other) || !other->ok)
        return false;
    if (model->capacity && other->kind == OP_TAKE)
        return false;
    return model->largest_first ? add->key < other->result : add->key > other->result;
}

const struct machine_rules pqueue_rules = {start_empty,   pqueue_answer,  pqueue_apply,
                                           pqueue_revert, pqueue_commute, print_bag};
