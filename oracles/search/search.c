/* The search builds an order from the front. Of the operations left, the one that returns first is
 * *urgent*, and the *window* holds those called by then. Only these can come next, and all of them
 * overlap. Four rules cut the branching, and none of them loses an order:
 *
 * - A read-only operation that fits the state is placed at once, with no alternative.
 * - Of two operations that do and answer the same, the one that returns first goes first.
 * - An operation that commutes with the urgent one, and with all that is tied to it, can wait.
 * - A position that has failed is not tried again (memo.h).
 *
 * The urgent operation is tried first, so a stalled or unanswered one takes effect only when
 * something needs it. */
#include "oracles/search/internal.h"

#include <stdlib.h>

enum {
    WORK_BETWEEN_POLLS = 4096,
    TWIN_DISTANCE = 512, /* How far back an unanswered operation's twin is looked for. */
};

struct search *search_new(struct budget *budget)
{
    struct search *search = calloc(1, sizeof *search);
    if (search)
        search->machine.budget = budget;
    return search;
}

void search_free(struct search *search)
{
    if (!search)
        return;
    struct machine *machine = &search->machine;
    struct buffer *buffers[] = {&search->node_buffer, &search->frame_buffer, &search->choice_buffer,
                                &search->memo.table,  &machine->items,       &machine->journal};
    for (size_t i = 0; i < sizeof buffers / sizeof *buffers; i++)
        buffer_release(buffers[i], machine->budget);
    bag_release(&machine->bag, machine->budget);
    free(search);
}

static uint32_t find_twin(const struct node *nodes, const struct op *op)
{
    uint32_t other = nodes[UNANSWERED].previous;
    for (unsigned i = 0; i < TWIN_DISTANCE && other != UNANSWERED; i++) {
        if (same_call(nodes[other].op, op))
            return other;
        other = nodes[other].previous;
    }
    return NO_NODE;
}

static void link_nodes(struct search *search)
{
    const struct search_task *task = &search->task;
    struct node *nodes = search->nodes;
    nodes[ANSWERED] = (struct node){.previous = ANSWERED, .next = ANSWERED, .placed = true};
    nodes[UNANSWERED] = (struct node){.previous = UNANSWERED, .next = UNANSWERED};
    for (uint32_t i = 0; i < task->selection.count; i++) {
        const struct op *op = selected(&task->selection, i);
        bool pending = op_is_pending(op), reads = op_only_reads(op);
        bool optional = task->optional && task->optional[i];
        if (reads && (pending || optional))
            continue;
        uint32_t list = pending ? UNANSWERED : ANSWERED, index = FIRST_NODE + i;
        nodes[index] = (struct node){.op = op,
                                     .previous = nodes[list].previous,
                                     .next = list,
                                     .twin = pending ? find_twin(nodes, op) : NO_NODE,
                                     .reads = reads,
                                     .optional = optional};
        nodes[nodes[list].previous].next = index;
        nodes[list].previous = index;
    }
}

static bool start(struct search *search)
{
    static const struct machine_rules *const rules[] = {
        [MODEL_SET] = &map_rules,        [MODEL_MAP] = &map_rules,
        [MODEL_QUEUE] = &sequence_rules, [MODEL_STACK] = &sequence_rules,
        [MODEL_PQUEUE] = &pqueue_rules,  [MODEL_DEQUE] = &sequence_rules,
        [MODEL_CUSTOM] = &custom_rules,  [MODEL_REGISTER] = &register_rules,
        [MODEL_KV] = &kv_rules,          [MODEL_MUTEX] = &mutex_rules,
    };
    const struct selection *selection = &search->task.selection;
    struct machine *machine = &search->machine;
    machine->model = search->task.model;
    machine->rules = rules[machine->model->kind];
    machine->selection = *selection;
    machine->fingerprint = 0;
    machine->out_of_memory = false;
    memo_clear(&search->memo);
    search->depth = search->choice_count = search->answered = search->hashed = 0;
    search->done = search->spent = search->steps = search->spent_bits = 0;
    search->frontier = (struct frontier){.urgent = NO_NODE};

    size_t count = selection->count + FIRST_NODE;
    search->nodes =
        buffer_reserve(&search->node_buffer, machine->budget, count, sizeof(struct node));
    search->frames =
        buffer_reserve(&search->frame_buffer, machine->budget, count, sizeof(struct frame));
    if (!search->nodes || !search->frames)
        return false;
    link_nodes(search);
    return machine->rules->start(machine);
}

/* Adds a move to the position's hash, or takes it away again. */
static void hash_move(struct search *search, uint32_t index, bool adding)
{
    struct node *node = &search->nodes[index];
    if (adding && !node->spent_bit && search->spent_bits < 64 && op_is_pending(node->op))
        node->spent_bit = ++search->spent_bits;
    if (node->spent_bit) {
        search->spent ^= UINT64_C(1) << (node->spent_bit - 1);
        return;
    }
    fingerprint_t mark = fingerprint_of(index, UINT64_C(0x5851f42d4c957f2d));
    search->done += adding ? mark : -mark;
}

/* Hashing waits until here, since most searches never turn back. */
static fingerprint_t position(struct search *search)
{
    while (search->hashed < search->depth)
        hash_move(search, search->frames[search->hashed++].node, true);
    /* The factor keeps a move's mark apart from an equal one of the state. */
    return search->done * UINT64_C(0x2545f4914f6cdd1d) + search->machine.fingerprint;
}

static void push_move(struct search *search, uint32_t index)
{
    struct node *nodes = search->nodes, *node = &nodes[index];
    nodes[node->previous].next = node->next;
    nodes[node->next].previous = node->previous;
    node->placed = true;
    search->answered += !op_is_pending(node->op);
    if (search->task.guide)
        guide_follow(search->task.guide, index - FIRST_NODE, search->depth);
    search->frames[search->depth++].node = index;
}

static void pop_move(struct search *search)
{
    const struct frame *frame = &search->frames[--search->depth];
    struct node *nodes = search->nodes, *node = &nodes[frame->node];
    if (search->hashed > search->depth) {
        hash_move(search, frame->node, false);
        search->hashed--;
    }
    nodes[node->previous].next = nodes[node->next].previous = frame->node;
    node->placed = false;
    search->answered -= !op_is_pending(node->op);
    if (!node->reads && frame->stage != STAGE_SKIPPED)
        search->machine.rules->revert(&search->machine, node->op, frame->undo);
}

static bool guide_allows(struct search *search, uint32_t add)
{
    const struct guide *guide = search->task.guide;
    const struct node *nodes = search->nodes;
    uint64_t deadline = nodes[search->frames[search->depth].urgent].op->return_time;
    uint32_t other = nodes[ANSWERED].next;
    for (; other != ANSWERED && nodes[other].op->call_time <= deadline; other = nodes[other].next) {
        search->work++;
        if (other != add && !guide_allows_before(guide, add - FIRST_NODE, other - FIRST_NODE))
            return false;
    }
    size_t untouched = other == ANSWERED ? search->task.selection.count : other - FIRST_NODE;
    return guide_allows_at(guide, add - FIRST_NODE, search->depth, untouched);
}

/* Places the operation next, if the model then answers as it did. */
static inline bool try_move(struct search *search, uint32_t index)
{
    struct machine *machine = &search->machine;
    const struct node *node = &search->nodes[index];
    const struct op *op = node->op;
    struct answer answer = machine->rules->answer(machine, op);
    bool fits = op_is_pending(op) ? answer.ok
                                  : answer.ok == op->ok && (!op->ok || answer.result == op->result);
    if (!fits ||
        (search->task.guide && op->kind == OP_ADD && !node->reads && !guide_allows(search, index)))
        return false;
    if (!node->reads)
        search->frames[search->depth].undo = machine->rules->apply(machine, index - FIRST_NODE);
    push_move(search, index);
    return true;
}

/* Makes the next move that is left at this position. If there is none, the position has failed. */
static bool try_alternative(struct search *search)
{
    struct frame *frame = &search->frames[search->depth];
    if (frame->stage == STAGE_FORCED)
        return false;
    if (frame->stage == STAGE_URGENT) {
        frame->stage = STAGE_ALTERNATIVES;
        frame->choices_below = search->choice_count;
        list_alternatives(search, frame->urgent);
    }
    while (search->choice_count > frame->choices_below)
        if (try_move(search, ((uint32_t *)search->choice_buffer.data)[--search->choice_count]))
            return true;
    if (frame->stage == STAGE_ALTERNATIVES && search->nodes[frame->urgent].optional) {
        frame->stage = STAGE_SKIPPED;
        push_move(search, frame->urgent);
        return true;
    }
    fingerprint_t failed = position(search);
    if (!memo_add(&search->memo, search->machine.budget, failed, search->spent))
        search->machine.out_of_memory = true;
    return false;
}

static void note_blocked(struct search *search, uint32_t urgent)
{
    const struct frontier *best = &search->frontier;
    if (best->urgent != NO_NODE) {
        uint64_t time = search->nodes[urgent].op->return_time;
        uint64_t best_time = search->nodes[best->urgent].op->return_time;
        bool further = time != best_time        ? time > best_time
                       : urgent != best->urgent ? urgent > best->urgent
                                                : search->answered > best->answered;
        if (!further)
            return;
    }
    search->frontier = (struct frontier){urgent, search->answered, search->steps};
}

/* Makes the first move from a new position. */
static bool advance(struct search *search)
{
    const struct node *nodes = search->nodes;
    struct frame *frame = &search->frames[search->depth];
    uint64_t deadline = OP_PENDING;
    frame->stage = STAGE_FORCED;
    for (uint32_t i = nodes[ANSWERED].next; i != ANSWERED && nodes[i].op->call_time <= deadline;
         i = nodes[i].next) {
        search->work++;
        if (nodes[i].reads && try_move(search, i))
            return true;
        if (nodes[i].op->return_time < deadline) {
            deadline = nodes[i].op->return_time;
            frame->urgent = i;
        }
    }
    if (search->memo.count) {
        fingerprint_t here = position(search);
        if (memo_rules_out(&search->memo, here, search->spent))
            return false;
    }
    frame->stage = STAGE_URGENT;
    if (!nodes[frame->urgent].reads && try_move(search, frame->urgent))
        return true;
    note_blocked(search, frame->urgent);
    return try_alternative(search);
}

static bool must_stop(struct search *search)
{
    const struct search_task *task = &search->task;
    if (search->machine.out_of_memory)
        return true;
    if (search->work < WORK_BETWEEN_POLLS)
        return false;
    search->work = 0;
    return budget_expired(search->machine.budget) ||
           (task->cancelled && atomic_load_explicit(task->cancelled, memory_order_relaxed));
}

enum verdict search_for_order(struct search *search, const struct search_task *task)
{
    search->task = *task;
    if (!start(search))
        return VERDICT_UNKNOWN;
    for (; search->nodes[ANSWERED].next != ANSWERED; search->steps++) {
        if (must_stop(search) || (search->steps == task->steps && task->steps))
            return VERDICT_UNKNOWN;
        for (bool moved = advance(search); !moved; moved = try_alternative(search)) {
            if (must_stop(search))
                return VERDICT_UNKNOWN;
            if (!search->depth)
                return VERDICT_FINDING;
            pop_move(search);
            if (search->machine.out_of_memory)
                return VERDICT_UNKNOWN;
        }
    }
    return VERDICT_OK;
}

uint64_t search_steps(const struct search *search) { return search->steps; }

uint32_t search_culprit(const struct search *search)
{
    return search->frontier.urgent - FIRST_NODE;
}

struct machine *search_longest_order(struct search *search, struct selection *order)
{
    /* The search is deterministic, so running it again is cheaper than copying each better path. */
    struct search_task task = search->task;
    task.steps = search->frontier.step;
    if (task.steps)
        search_for_order(search, &task);
    else if (!start(search))
        return NULL;
    if (search->steps != task.steps || search->machine.out_of_memory ||
        budget_expired(search->machine.budget))
        return NULL;
    order->history = task.selection.history;
    order->count = 0;
    for (size_t i = 0; i < search->depth; i++)
        if (search->frames[i].stage != STAGE_SKIPPED)
            order->ids[order->count++] = task.selection.ids[search->frames[i].node - FIRST_NODE];
    return &search->machine;
}
