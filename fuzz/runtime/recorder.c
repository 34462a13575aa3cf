#include "fuzz/runtime/recorder.h"

#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/progress.h"

#include <string.h>

enum {
    MAX_HISTORY_OPS = 2 * MAX_PLANNED_OPS + 1,
    /* A scenario has at most 256 keys, so a longer traversal has already gone wrong. */
    MAX_TRAVERSAL = 1024,
    OP_KINDS = OP_CUSTOM + LINFUZZ_MAX_OPERATIONS,
};

static const struct linfuzz_adapter *adapter;
static enum claim general_claim;
static unsigned step_bounds[OP_KINDS];

static struct op ops[MAX_HISTORY_OPS];
static struct visit visits[MAX_PLANNED_OPS * MAX_TRAVERSAL];
static struct history history = {.ops = ops, .visits = visits};

/* Traversals overlap, so each gathers its visits apart and hands them over as it returns. */
static struct traversal {
    size_t count;
    struct visit visits[MAX_TRAVERSAL];
} traversals[MAX_THREADS];

void recorder_init(const struct linfuzz_adapter *given)
{
    adapter = given;
    general_claim = adapter->progress == LINFUZZ_LOCK_FREE          ? CLAIM_LOCK_FREE
                    : adapter->progress == LINFUZZ_OBSTRUCTION_FREE ? CLAIM_OBSTRUCTION_FREE
                                                                    : CLAIM_NONE;
    uint8_t kinds[LINFUZZ_MAX_OPERATIONS];
    for (unsigned i = adapter_op_kinds(adapter, kinds); i--;)
        step_bounds[kinds[i]] = adapter_wait_free_steps(adapter, kinds[i]);
}

void recorder_reset(void) { history.count = history.visit_count = 0; }

const struct history *execution_history(void) { return &history; }

static void record_visit(void *context, int64_t key, int64_t value)
{
    struct traversal *traversal = context;
    if (traversal->count == MAX_TRAVERSAL)
        fail(FINDING_LINEARIZABILITY, 0, "A traversal made more than %d visits.", MAX_TRAVERSAL);
    traversal->visits[traversal->count++] = (struct visit){key, value};
}

static struct op *begin_op(struct fiber *me, const struct planned_op *planned)
{
    me->op = (int)history.count;
    me->step_bound = step_bounds[planned->kind];
    me->claim = me->step_bound ? CLAIM_WAIT_FREE : general_claim;
    me->op_first_step = local_step() + 1;
    features_new_operation(me, planned->kind);
    struct op *op = &ops[history.count++];
    *op = (struct op){.call_time = ++state.clock,
                      .return_time = OP_PENDING,
                      .key = planned->key,
                      .value = planned->value,
                      .thread = me->id,
                      .kind = planned->kind};
    return op;
}

static void end_op(struct fiber *me, struct op *op)
{
    op->return_time = ++state.clock;
    me->op = -1;
    me->claim = CLAIM_NONE;
    me->op_serial = me->id; /* No longer in flight. */
    progress_made();
}

bool recorder_perform(void *self, const struct planned_op *planned)
{
    struct fiber *me = state.current;
    struct traversal *traversal = &traversals[me->id];
    struct op *op = begin_op(me, planned);
    uint64_t began_at = state.steps + 1;
    bool traverses = op->kind == OP_TRAVERSE || op->kind == OP_SNAPSHOT;
    if (traverses)
        traversal->count = 0;
    adapter_perform(adapter, self, op, record_visit, traversal);
    if (traverses) {
        op->value = (int64_t)history.visit_count;
        op->result = (int64_t)traversal->count;
        memcpy(visits + history.visit_count, traversal->visits, traversal->count * sizeof *visits);
        history.visit_count += traversal->count;
    }
    if (me->step_bound) {
        progress_check_step_bound();
        unsigned strain = (unsigned)((operation_steps() << 16) / me->step_bound);
        if (me->suspended_at > began_at && strain > outcome.strain)
            outcome.strain = strain;
    }
    end_op(me, op);
    return op->ok;
}

void recorder_run_program(void *self)
{
    struct fiber *me = state.current;
    struct op *op = begin_op(me, &(struct planned_op){.kind = OP_CUSTOM});
    adapter->run(self, me->id);
    end_op(me, op);
}
