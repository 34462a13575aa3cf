#include "oracles/conflict.h"

#include "oracles/sort.h"

/* Operations are cut in groups. A group's label is the position of its first member. */
#define NEVER_CUT UINT32_MAX

enum { TRIAL_STEPS = 50000, TRIAL_STEPS_AN_OP = 64, TOTAL_WORK = 2000000, TOTAL_WORK_AN_OP = 16 };

struct member {
    uint32_t id, label;
    bool optional;
};

enum cut { CUT_DROP, CUT_MAKE_OPTIONAL };

struct reduction {
    struct decider *decider;
    const struct model *model;
    struct member *members;
    size_t count;
    bool any_optional;
    struct selection trial;
    bool *trial_optional;
    struct keyed *scratch;
    uint64_t work_left;
    struct buffer buffers[4];
};

static const struct op *op_of(const struct reduction *reduction, size_t position)
{
    return &reduction->trial.history->ops[reduction->members[position].id];
}

static bool reduction_start(struct reduction *reduction, struct decider *decider,
                            const struct model *model, const struct selection *selection)
{
    size_t count = selection->count;
    struct budget *budget = &decider->budget;
    *reduction = (struct reduction){.decider = decider,
                                    .model = model,
                                    .count = count,
                                    .trial.history = selection->history,
                                    .work_left = TOTAL_WORK + TOTAL_WORK_AN_OP * count};
    struct buffer *buffers = reduction->buffers;
    reduction->members = buffer_reserve(&buffers[0], budget, count, sizeof(struct member));
    reduction->trial.ids = buffer_reserve(&buffers[1], budget, count, sizeof(uint32_t));
    reduction->trial_optional = buffer_reserve(&buffers[2], budget, count, sizeof(bool));
    reduction->scratch = buffer_reserve(&buffers[3], budget, count, sizeof(struct keyed));
    if (!reduction->members || !reduction->trial.ids || !reduction->trial_optional ||
        !reduction->scratch)
        return false;
    for (size_t i = 0; i < count; i++)
        reduction->members[i] = (struct member){.id = selection->ids[i]};
    return true;
}

static void reduction_end(struct reduction *reduction)
{
    for (size_t i = 0; i < sizeof reduction->buffers / sizeof *reduction->buffers; i++)
        buffer_release(&reduction->buffers[i], &reduction->decider->budget);
}

static bool trial_fails(struct reduction *reduction, bool with_optional)
{
    struct decider *decider = reduction->decider;
    uint64_t usual_steps = decider->steps, work = reduction->count;
    decider->steps = TRIAL_STEPS + TRIAL_STEPS_AN_OP * reduction->trial.count;
    struct search_task task = {.model = reduction->model,
                               .selection = reduction->trial,
                               .steps = decider->steps,
                               .optional = reduction->trial_optional};
    enum verdict verdict = with_optional ? search_for_order(decider->search, &task)
                                         : decide(decider, reduction->model, &task.selection);
    if (with_optional || verdict == VERDICT_UNKNOWN)
        work += search_steps(decider->search);
    reduction->work_left -= work < reduction->work_left ? work : reduction->work_left;
    decider->steps = usual_steps;
    return verdict == VERDICT_FINDING;
}

/* Cuts the groups labelled from `first` to `last`, if the rest still fails. */
static bool try_cut(struct reduction *reduction, enum cut cut, uint32_t first, uint32_t last)
{
    struct member *members = reduction->members;
    struct selection *trial = &reduction->trial;
    trial->count = 0;
    for (size_t i = 0; i < reduction->count; i++) {
        bool chosen = members[i].label >= first && members[i].label <= last;
        reduction->trial_optional[trial->count] = members[i].optional || chosen;
        if (!chosen || cut != CUT_DROP)
            trial->ids[trial->count++] = members[i].id;
    }
    if (!trial_fails(reduction, reduction->any_optional || cut == CUT_MAKE_OPTIONAL))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < reduction->count; i++) {
        bool chosen = members[i].label >= first && members[i].label <= last;
        members[i].optional |= chosen;
        if (!chosen || cut != CUT_DROP)
            members[kept++] = members[i];
    }
    reduction->count = kept;
    return true;
}

/* Delta debugging: tries to cut runs of groups, halving their length down to one. */
static void cut_groups(struct reduction *reduction, enum cut cut)
{
    struct keyed *groups = reduction->scratch;
    size_t count = 0;
    for (uint32_t i = 0; i < reduction->count; i++)
        if (reduction->members[i].label == i)
            groups[count++].id = i;
    for (size_t run = count; run > 0 && count > 0; run = run > 1 ? (run + 1) / 2 : 0) {
        size_t kept = 0;
        for (size_t start = 0; start < count; start += run) {
            size_t end = start + run < count ? start + run : count;
            if (!reduction->work_left || budget_expired(&reduction->decider->budget))
                return;
            if (!try_cut(reduction, cut, groups[start].id, groups[end - 1].id))
                for (size_t i = start; i < end; i++)
                    groups[kept++] = groups[i];
        }
        count = kept;
    }
}

/* "Full" and a snapshot depend on every subject, so no subject may go while they stay. */
static bool sees_all_subjects(const struct op *op)
{
    return op->kind == OP_SNAPSHOT || (op->kind == OP_ADD && op_only_reads(op));
}

static bool drop_all_seeing(struct reduction *reduction)
{
    bool any = false;
    for (size_t i = 0; i < reduction->count; i++) {
        bool sees_all = sees_all_subjects(op_of(reduction, i));
        reduction->members[i].label = sees_all ? 0 : NEVER_CUT;
        any |= sees_all;
    }
    return !any || try_cut(reduction, CUT_DROP, 0, 0);
}

static void drop_subjects(struct reduction *reduction)
{
    const struct model *model = reduction->model;
    if (model->kind == MODEL_CUSTOM || model_uses_texts(model) || !drop_all_seeing(reduction))
        return;
    struct keyed *items = reduction->scratch;
    size_t count = 0;
    for (uint32_t i = 0; i < reduction->count; i++) {
        const struct op *op = op_of(reduction, i);
        if (!op_named_by_result(op) || (op->ok && !op_is_pending(op)))
            items[count++] = (struct keyed){signed_key(op_subject(op)), i};
        else /* An unanswered take may have removed any value, and "empty" stands alone. */
            reduction->members[i].label = op_is_pending(op) ? NEVER_CUT : i;
    }
    if (!sort_keyed(items, count, &reduction->decider->budget))
        return;
    for (size_t i = 0, first = 0; i < count; i++) {
        first = items[i].key == items[first].key ? first : i;
        reduction->members[items[i].id].label = items[first].id;
    }
    cut_groups(reduction, CUT_DROP);
}

void conflict_drop_subjects(struct decider *decider, const struct model *model,
                            struct selection *selection)
{
    struct reduction reduction;
    if (reduction_start(&reduction, decider, model, selection)) {
        drop_subjects(&reduction);
        selection->count = reduction.count;
        for (size_t i = 0; i < reduction.count; i++)
            selection->ids[i] = reduction.members[i].id;
    }
    reduction_end(&reduction);
}

/* No order gets past the culprit, so what follows it is beside the point. */
static void end_at(struct reduction *reduction, uint32_t culprit)
{
    uint64_t end = reduction->trial.history->ops[culprit].return_time;
    while (op_of(reduction, reduction->count - 1)->call_time > end)
        reduction->count--;
    bool past_culprit = false; /* The search breaks a tie of returns by the order of calls. */
    for (size_t i = 0; i < reduction->count; i++) {
        uint64_t time = op_of(reduction, i)->return_time;
        reduction->members[i].optional = time > end || (time == end && past_culprit);
        past_culprit |= reduction->members[i].id == culprit;
    }
    reduction->any_optional = true;
}

/* Where nothing is in flight and as much has gone out as has come in, the history starts afresh. */
static void drop_settled_past(struct reduction *reduction)
{
    uint64_t in = OP_BIT(OP_ADD) | OP_BIT(OP_INSERT) | OP_BIT(OP_ACQUIRE);
    uint64_t out = OP_BIT(OP_TAKE) | OP_BIT(OP_STEAL) | OP_BIT(OP_REMOVE) | OP_BIT(OP_RELEASE);
    uint64_t latest_return = 0;
    int64_t held = 0;
    uint32_t fresh_start = 0;
    for (uint32_t i = 0; i < reduction->count; i++) {
        const struct op *op = op_of(reduction, i);
        fresh_start = held == 0 && op->call_time > latest_return ? i : fresh_start;
        latest_return = op->return_time > latest_return ? op->return_time : latest_return;
        if (!op_only_reads(op) && !op_is(op, in | out))
            break;
        held += op_only_reads(op) ? 0 : op_is(op, in) ? 1 : -1;
    }
    for (uint32_t i = 0; i < reduction->count; i++)
        reduction->members[i].label = i;
    if (fresh_start)
        try_cut(reduction, CUT_DROP, 0, fresh_start - 1);
}

static bool gives_or_takes_value_of(const struct model *model, const struct op *op,
                                    const struct op *reader)
{
    if (reader->kind == OP_ADD)
        return op_named_by_result(op) && op->kind != OP_PEEK && op->ok &&
               op->result == reader->key && op->return_time >= reader->call_time;
    if (!reader->ok || op_only_reads(op) || op->call_time > reader->return_time)
        return false;
    if (op_named_by_result(reader))
        return op_is(op, OP_BIT(OP_ADD) | OP_BIT(OP_INSERT)) && op->key == reader->result;
    if (reader->kind == OP_LOOKUP)
        return op->kind != OP_REMOVE && op->key == reader->key && op->value == reader->result;
    return model->kind == MODEL_REGISTER && reader->kind == OP_GET &&
           (op->kind == OP_CAS ? op->result : op->value) == reader->result;
}

/* The proof holds without them, but a reader wants to see where a value came from and went. */
static void restore_sources(struct reduction *reduction)
{
    enum { MOST_READERS = 64 };
    for (size_t i = 0, readers = 0; i < reduction->count && readers < MOST_READERS; i++) {
        if (reduction->members[i].optional)
            continue;
        readers++;
        for (size_t source = reduction->count; source-- > 0;) {
            if (gives_or_takes_value_of(reduction->model, op_of(reduction, source),
                                        op_of(reduction, i))) {
                reduction->members[source].optional = false;
                break;
            }
        }
    }
}

void conflict_around(struct decider *decider, const struct model *model,
                     struct selection *selection, uint32_t culprit)
{
    struct reduction reduction;
    if (reduction_start(&reduction, decider, model, selection)) {
        end_at(&reduction, culprit);
        drop_subjects(&reduction);
        drop_settled_past(&reduction);
        for (uint32_t i = 0; i < reduction.count; i++) {
            struct member *member = &reduction.members[i];
            member->optional |= op_is_pending(op_of(&reduction, i));
            member->label = member->optional || member->id == culprit ? NEVER_CUT : i;
        }
        cut_groups(&reduction, CUT_MAKE_OPTIONAL);
        restore_sources(&reduction);
        selection->count = 0;
        for (size_t i = 0; i < reduction.count; i++)
            if (!reduction.members[i].optional)
                selection->ids[selection->count++] = reduction.members[i].id;
    }
    reduction_end(&reduction);
}
