#include "oracles/explain.h"

#include "oracles/conflict.h"
#include "oracles/describe.h"

#include <inttypes.h>

enum {
    EXPLAINED_WHOLE = 2048, /* A longer history is explained by its failing part. */
    WHOLE_STEPS = 200000,
    PART_STEPS = 5000000,
    PART_STEPS_AN_OP = 64,
    LISTED_OF_ORDER = EXPLAINED_WHOLE,
    LISTED_OF_CONFLICT = 64,
};

static bool search_fails(struct decider *decider, const struct model *model,
                         const struct selection *selection, uint64_t steps)
{
    struct search_task task = {.model = model, .selection = *selection, .steps = steps};
    return search_for_order(decider->search, &task) == VERDICT_FINDING;
}

static uint32_t last_to_return(const struct selection *selection)
{
    size_t last = 0;
    for (size_t i = 1; i < selection->count; i++)
        if (selected(selection, i)->return_time + 1 >= selected(selection, last)->return_time + 1)
            last = i; /* The addition wraps an unanswered operation round to the earliest. */
    return selection->ids[last];
}

static enum culprit_source find_failure(struct decider *decider, const struct model *model,
                                        struct selection *selection)
{
    if (selection->count <= EXPLAINED_WHOLE && search_fails(decider, model, selection, WHOLE_STEPS))
        return CULPRIT_FROM_SEARCH;
    conflict_drop_subjects(decider, model, selection);
    if (selection->count > EXPLAINED_WHOLE && model->capacity &&
        decide_sizes(decider, model, selection) == VERDICT_FINDING)
        return CULPRIT_FROM_SIZES;
    uint64_t steps = PART_STEPS + PART_STEPS_AN_OP * selection->count;
    return search_fails(decider, model, selection, steps) ? CULPRIT_FROM_SEARCH : CULPRIT_GUESSED;
}

enum culprit_source locate_culprit(struct decider *decider, const struct model *model,
                                   struct selection *selection, uint32_t *culprit)
{
    enum culprit_source source = find_failure(decider, model, selection);
    *culprit = source == CULPRIT_GUESSED ? last_to_return(selection)
                                         : selection->ids[search_culprit(decider->search)];
    return source;
}

static void set_ids(json_t *report, const char *key, const struct selection *selection, size_t most)
{
    json_t *ids = json_array();
    size_t omitted = selection->count > most ? selection->count - most : 0;
    for (size_t i = omitted; i < selection->count; i++)
        json_array_append_new(ids, json_integer(selection->ids[i]));
    json_object_set_new(report, key, ids);
    if (omitted)
        append_note(report, json_sprintf("The first %zu operations of the %s are not listed.",
                                         omitted, key));
}

/* Whether two operations that were called by the culprit's return overlap. */
static bool overlaps_by(const struct history *history, const struct op *culprit)
{
    struct budget unlimited = {0};
    struct buffer ids = {0};
    struct selection all;
    bool overlaps = !select_all(history, &unlimited, &ids, &all);
    for (size_t i = 1; !overlaps && i < all.count; i++) {
        uint64_t call = selected(&all, i)->call_time;
        overlaps = call <= culprit->return_time && call <= selected(&all, i - 1)->return_time;
    }
    buffer_release(&ids, &unlimited);
    return overlaps;
}

static void set_culprit(json_t *report, const struct history *history, size_t culprit)
{
    json_object_set_new(report, "culprit", json_integer((json_int_t)culprit));
    if (!overlaps_by(history, &history->ops[culprit]))
        append_note(report,
                    json_string("No two operations overlap up to this point, so the cause is "
                                "no race: look at the sequential code, or at the adapter or "
                                "model that describes it."));
}

static void set_message(json_t *report, const struct model *model, const struct history *history,
                        const struct op *culprit)
{
    struct phrase phrase;
    if (!phrase_open(&phrase))
        return;
    describe_call(model, history, culprit, phrase.out);
    fputs(" returned ", phrase.out);
    describe_result(model, history, culprit, phrase.out);
    fputs(", which no sequential order of the operations allows", phrase.out);
    json_object_set_new(report, "message", phrase_close(&phrase));
}

static void set_state(json_t *report, struct machine *machine, const struct selection *order,
                      const struct op *culprit)
{
    struct phrase phrase;
    if (!phrase_open(&phrase))
        return;
    machine->rules->print(machine, order, phrase.out);
    json_object_set_new(report, "state", phrase_close(&phrase));

    if (!phrase_open(&phrase))
        return;
    if (op_is(culprit, OP_BIT(OP_SNAPSHOT) | OP_BIT(OP_GET))) {
        machine->rules->print(machine, order, phrase.out);
    } else {
        struct answer answer = machine->rules->answer(machine, culprit);
        struct op expected = {.kind = culprit->kind, .ok = answer.ok, .result = answer.result};
        describe_result(machine->model, order->history, &expected, phrase.out);
    }
    json_object_set_new(report, "expected", phrase_close(&phrase));
}

static void set_order(json_t *report, struct decider *decider, size_t most,
                      const struct op *culprit)
{
    struct buffer ids = {0};
    struct selection order = {.ids =
                                  buffer_reserve(&ids, &decider->budget, most, sizeof(uint32_t))};
    struct machine *machine = order.ids ? search_longest_order(decider->search, &order) : NULL;
    if (machine) {
        set_ids(report, "order", &order, LISTED_OF_ORDER);
        set_state(report, machine, &order, culprit);
    }
    buffer_release(&ids, &decider->budget);
}

static bool overlaps_another(const struct history *history, const struct op *op)
{
    for (const struct op *other = history->ops; other < history->ops + history->count; other++)
        if (other != op && other->call_time <= op->return_time &&
            op->call_time <= other->return_time)
            return true;
    return false;
}

static void add_hints(json_t *report, const struct model *model, const struct history *history,
                      const struct op *culprit)
{
    if (culprit->kind == OP_ADD && !culprit->ok && !model->capacity)
        append_note(report, json_string("No capacity is given, so the container is never full."));
    else if (model_is_container(model) && !culprit->ok && overlaps_another(history, culprit))
        append_note(report, json_string("Many rings and deques say empty or full by design while "
                                        "another operation is under way. If this one may, set "
                                        ".may_fail_spuriously in the adapter, or give `linfuzz "
                                        "check` --may-fail-spuriously."));
}

static void explain_size(json_t *report, const struct model *model, struct selection *selection,
                         const struct op *culprit)
{
    int64_t held = 0;
    size_t kept = 0;
    for (size_t i = 0; i < selection->count; i++) {
        const struct op *op = selected(selection, i);
        if (op->return_time < culprit->call_time)
            held += op_only_reads(op) ? 0 : op->kind == OP_ADD ? 1 : -1;
        else if (op->call_time <= culprit->return_time)
            selection->ids[kept++] = selection->ids[i];
    }
    selection->count = kept;
    append_note(report,
                json_sprintf("Counting shows it: the capacity is %zu, and the operations that had "
                             "returned before this call added %" PRId64 " more than they took. The "
                             "conflict lists those that overlap it.",
                             model->capacity, held));
    set_ids(report, "conflict", selection, LISTED_OF_CONFLICT);
}

void explain_violation(struct decider *decider, const struct model *model,
                       struct selection *selection, json_t *report)
{
    const struct history *history = selection->history;
    size_t judged = selection->count;
    uint32_t culprit;
    enum culprit_source source = locate_culprit(decider, model, selection, &culprit);
    const struct op *op = &history->ops[culprit];
    if (source == CULPRIT_GUESSED) {
        json_object_set_new(
            report, "message",
            json_string("no sequential order of the operations gives their results"));
        json_object_set_new(report, "culprit", json_integer(culprit));
        append_note(report,
                    json_string("A limit was reached before the cause was narrowed further."));
        set_ids(report, "conflict", selection, LISTED_OF_CONFLICT);
        return;
    }
    set_message(report, model, history, op);
    set_culprit(report, history, culprit);
    add_hints(report, model, history, op);
    if (source == CULPRIT_FROM_SIZES) {
        explain_size(report, model, selection, op);
        return;
    }
    set_order(report, decider, selection->count, op);
    if (selection->count < judged || (judged < history->count && history->count > EXPLAINED_WHOLE))
        append_note(report,
                    json_string("The order and the state leave out keys and values that have "
                                "no part in the failure."));
    conflict_around(decider, model, selection, culprit);
    set_ids(report, "conflict", selection, LISTED_OF_CONFLICT);
}

void explain_traversal(const struct history *history, const struct traversal_fault *fault,
                       json_t *report)
{
    char message[256];
    traversal_describe(history, fault, message, sizeof message);
    json_object_set_new(report, "message", json_string(message));
    set_culprit(report, history, fault->culprit);
    json_t *conflict = json_array();
    if (fault->witness != TRAVERSAL_NO_WITNESS)
        json_array_append_new(conflict, json_integer((json_int_t)fault->witness));
    json_array_append_new(conflict, json_integer((json_int_t)fault->culprit));
    json_object_set_new(report, "conflict", conflict);
}
