/* The user's own model. `items` holds the state and a trial copy, of `head` words each. The journal
 * holds the `tail` words that steps have overwritten, so a deep search stores no whole states. */
#include "oracles/search/machine.h"

#include <inttypes.h>
#include <string.h>

/* A state may hold members that are aligned to a cache line. */
enum { STATE_ALIGNMENT = 64, WORDS_A_LINE = STATE_ALIGNMENT / sizeof(uint64_t) };

struct overwritten {
    size_t index;
    uint64_t word;
};

static uint64_t *state_of(const struct machine *machine)
{
    return __builtin_align_up((uint64_t *)machine->items.data, STATE_ALIGNMENT);
}

static uint64_t *trial_of(const struct machine *machine)
{
    return __builtin_align_up(state_of(machine) + machine->head, STATE_ALIGNMENT);
}

static bool custom_start(struct machine *machine)
{
    const struct linfuzz_adapter *adapter = machine->model->custom;
    machine->head = (adapter->state_size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    machine->tail = 0;
    if (!buffer_zeroed(&machine->items, machine->budget, 2 * (machine->head + WORDS_A_LINE),
                       sizeof(uint64_t)))
        return false;
    if (adapter->state_init)
        adapter->state_init(state_of(machine));
    return true;
}

static struct answer custom_answer(struct machine *machine, const struct op *op)
{
    const struct linfuzz_operation *operation =
        &machine->model->custom->operations[op->kind - OP_CUSTOM];
    uint64_t *trial = memcpy(trial_of(machine), state_of(machine), machine->head * sizeof *trial);
    return (struct answer){true, operation->model(trial, op->key, op->value)};
}

static void set_word(struct machine *machine, size_t index, uint64_t word)
{
    uint64_t *state = state_of(machine);
    machine->fingerprint += fingerprint_of(index, word) - fingerprint_of(index, state[index]);
    state[index] = word;
}

static struct undo custom_apply(struct machine *machine, uint32_t position)
{
    (void)position;
    struct undo undo = {.value = (int64_t)machine->tail};
    struct overwritten *journal = buffer_reserve(&machine->journal, machine->budget,
                                                 machine->tail + machine->head, sizeof *journal);
    if (!journal) {
        machine->out_of_memory = true;
        return undo;
    }
    const uint64_t *state = state_of(machine), *trial = trial_of(machine);
    for (size_t i = 0; i < machine->head; i++) {
        if (state[i] != trial[i]) {
            journal[machine->tail++] = (struct overwritten){i, state[i]};
            set_word(machine, i, trial[i]);
        }
    }
    return undo;
}

static void custom_revert(struct machine *machine, const struct op *op, struct undo undo)
{
    (void)op;
    const struct overwritten *journal = machine->journal.data;
    while (machine->tail > (size_t)undo.value) {
        machine->tail--;
        set_word(machine, journal[machine->tail].index, journal[machine->tail].word);
    }
}

static void custom_print(const struct machine *machine, const struct selection *order, FILE *out)
{
    (void)order;
    const uint64_t *state = state_of(machine);
    fputc('[', out);
    for (size_t i = 0; i < machine->head && i < PRINTED_VALUES; i++)
        fprintf(out, "%s%" PRId64, i ? ", " : "", (int64_t)state[i]);
    fprintf(out, "%s] (as 64-bit words)", machine->head > PRINTED_VALUES ? ", ..." : "");
}

const struct machine_rules custom_rules = {custom_start,  custom_answer, custom_apply,
                                           custom_revert, NULL,          custom_print};
