#include "tests/oracles/simulate.h"

#include "oracles/judge.h"
#include "oracles/search/fingerprint.h"
#include "tests/oracles/reference.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_A_TIME_SLICE = 5000, LARGEST_SNAPSHOT = 64 };

struct simulation {
    const struct workload *workload;
    uint64_t *seed;
    struct history history;
    struct reference state;
    uint64_t clock;
    size_t in_flight;
    struct {
        struct op *op;
        bool took_effect;
    } threads[SIMULATED_MAX_THREADS];
    unsigned running[SIMULATED_MAX_THREADS];
};

uint64_t random_below(uint64_t *seed, uint64_t bound)
{
    *seed += UINT64_C(0x9e3779b97f4a7c15);
    return (uint64_t)((unsigned __int128)scramble(*seed) * bound >> 64);
}

static void *checked(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

static uint8_t random_kind(const struct workload *workload, unsigned thread, uint64_t *seed)
{
    static const struct {
        unsigned plain, all;
        uint8_t kinds[10];
    } mixes[] = {
        [MODEL_SET] = {3, 3, {OP_INSERT, OP_REMOVE, OP_CONTAINS}},
        [MODEL_MAP] =
            {4, 7, {OP_INSERT, OP_INSERT, OP_REMOVE, OP_LOOKUP, OP_FIRST, OP_LAST, OP_SNAPSHOT}},
        [MODEL_QUEUE] = {4, 5, {OP_ADD, OP_ADD, OP_TAKE, OP_TAKE, OP_PEEK}},
        [MODEL_STACK] = {4, 5, {OP_ADD, OP_ADD, OP_TAKE, OP_TAKE, OP_PEEK}},
        [MODEL_PQUEUE] = {4, 5, {OP_ADD, OP_ADD, OP_TAKE, OP_TAKE, OP_PEEK}},
        [MODEL_DEQUE] = {4, 4, {OP_ADD, OP_ADD, OP_TAKE, OP_STEAL}},
        [MODEL_CUSTOM] = {2, 2, {OP_CUSTOM, OP_CUSTOM + 1}},
        [MODEL_REGISTER] = {3, 3, {OP_GET, OP_PUT, OP_CAS}},
        [MODEL_KV] = {4, 4, {OP_GET, OP_PUT, OP_APPEND, OP_APPEND}},
        [MODEL_MUTEX] = {2, 2, {OP_ACQUIRE, OP_RELEASE}},
    };
    enum model_kind model = workload->model.kind;
    if (workload->blind && random_below(seed, 3) == 0)
        return random_below(seed, 2) ? OP_PUT : OP_DELETE;
    if (workload->one_owner)
        return thread ? OP_STEAL : random_below(seed, 8) ? OP_ADD : OP_TAKE;
    return mixes[model]
        .kinds[random_below(seed, workload->queries ? mixes[model].all : mixes[model].plain)];
}

static void draw_arguments(struct simulation *simulation, struct op *op)
{
    const struct workload *workload = simulation->workload;
    const struct model *model = &workload->model;
    uint64_t *seed = simulation->seed;
    if (op->kind == OP_SNAPSHOT && workload->keys > LARGEST_SNAPSHOT)
        op->kind = OP_FIRST;
    if (op_named_by_result(op) || op->kind == OP_SNAPSHOT)
        return;
    if (workload->keys)
        op->key = 1 + (int64_t)random_below(seed, (uint64_t)workload->keys);
    else /* Multiplying by an odd number permutes the residues. */
        op->key = (int64_t)((simulation->history.count * UINT64_C(0x2545f491)) % (1U << 30)) + 1;
    if (model_uses_texts(model))
        op->key = random_below(seed, 8) == 0;
    if (model->kind != MODEL_SET &&
        op_is(op, OP_BIT(OP_INSERT) | OP_BIT(OP_PUT) | OP_BIT(OP_CAS) | OP_BIT(OP_CUSTOM)))
        op->value = (int64_t)random_below(seed, 4);
    if (op->kind == OP_APPEND)
        op->value = 1 + (int64_t)random_below(seed, 2);
    if (op->kind == OP_CAS)
        op->result = (int64_t)random_below(seed, 4);
}

static void take_effect(struct simulation *simulation, struct op *op)
{
    struct history *history = &simulation->history;
    reference_run(&simulation->workload->model, &simulation->state, op);
    if (op->kind != OP_SNAPSHOT)
        return;
    size_t count = simulation->state.count;
    op->value = (int64_t)history->visit_count;
    history->visit_count += count;
    history->visits =
        checked(reallocarray(history->visits, history->visit_count + 1, sizeof *history->visits));
    memcpy(history->visits + op->value, simulation->state.items, count * sizeof *history->visits);
}

static void step(struct simulation *simulation, unsigned thread, size_t calls)
{
    const struct workload *workload = simulation->workload;
    struct history *history = &simulation->history;
    struct op *op = simulation->threads[thread].op;
    simulation->clock += !workload->equal_times || random_below(simulation->seed, 2);
    if (!op && history->count < calls) {
        op = &history->ops[history->count++];
        *op = (struct op){.call_time = simulation->clock,
                          .thread = thread,
                          .kind = random_kind(workload, thread, simulation->seed)};
        draw_arguments(simulation, op);
        simulation->threads[thread].op = op;
        simulation->threads[thread].took_effect = false;
        simulation->in_flight++;
    } else if (op) {
        bool crashed = random_below(simulation->seed, 2000) < workload->unanswered;
        if (!crashed && !simulation->threads[thread].took_effect) {
            take_effect(simulation, op);
            simulation->threads[thread].took_effect = true;
            return;
        }
        op->return_time = crashed ? OP_PENDING : simulation->clock;
        op->ok &= !crashed;
        op->result = crashed && op->kind != OP_CAS ? 0 : op->result;
        simulation->threads[thread].op = NULL;
        simulation->in_flight--;
    }
}

static void run_until(struct simulation *simulation, size_t calls, unsigned threads)
{
    uint64_t *seed = simulation->seed;
    unsigned cores = threads > 1 ? simulation->workload->cores : 0;
    while (simulation->history.count < calls || simulation->in_flight) {
        unsigned thread = (unsigned)random_below(seed, threads);
        if (cores) {
            unsigned *core = &simulation->running[random_below(seed, cores)];
            *core = random_below(seed, STEPS_A_TIME_SLICE) ? *core : thread;
            thread = *core;
        }
        step(simulation, thread, calls);
    }
}

struct history simulate(const struct workload *workload, uint64_t *seed)
{
    struct visit *items = checked(malloc((workload->ops + 1) * sizeof *items));
    struct simulation simulation = {
        .workload = workload,
        .seed = seed,
        .history = {.ops = checked(malloc((workload->ops + 1) * sizeof(struct op))),
                    .texts = reference_texts()},
        .state = reference_start(&workload->model, items),
    };
    run_until(&simulation, workload->sequential, 1);
    run_until(&simulation, workload->ops - workload->sequential, workload->threads);
    run_until(&simulation, workload->ops, 1);
    free(items);
    return simulation.history;
}

void simulated_free(struct history *history)
{
    free(history->ops);
    free(history->visits);
}

static void swap_answers(struct op *a, struct op *b)
{
    if (a->kind != b->kind || a->kind == OP_SNAPSHOT || op_is_pending(b))
        return;
    struct op old = *a;
    a->ok = b->ok, a->result = b->result;
    b->ok = old.ok, b->result = old.result;
}

void damage(const struct workload *workload, struct history *history, uint64_t *seed)
{
    uint64_t answer_ok = OP_BIT(OP_PUT) | OP_BIT(OP_DELETE) | OP_BIT(OP_GET) | OP_BIT(OP_APPEND) |
                         OP_BIT(OP_SNAPSHOT);
    struct op *op = &history->ops[random_below(seed, history->count)];
    struct op *other = &history->ops[random_below(seed, history->count)];
    if (op_is_pending(op))
        return;
    switch (random_below(seed, 5)) {
    case 0:
        if (workload->model.kind != MODEL_CUSTOM && !op_is(op, answer_ok)) {
            op->ok = !op->ok;
            op->result = op->ok && op_named_by_result(op) ? op_subject(other) : 0;
        }
        break;
    case 1:
        op->return_time = op->call_time;
        break;
    case 2:
        op->return_time += other->call_time - op->call_time;
        op->call_time = other->call_time;
        break;
    default:
        for (unsigned i = 0; i < 8 && (other == op || other->kind != op->kind); i++)
            other = &history->ops[random_below(seed, history->count)];
        swap_answers(op, other);
    }
}

struct workload random_workload(enum model_kind kind, size_t most_ops, uint64_t *seed)
{
    struct workload workload = {.model = {.kind = kind, .custom = &reference_custom}};
    workload.ops = most_ops - random_below(seed, most_ops) * random_below(seed, 3) / 2;
    workload.threads = 1 + (unsigned)random_below(seed, 5);
    workload.keys = 1 + (int64_t)random_below(seed, 4);
    workload.unanswered = random_below(seed, 3) ? 0 : 200;
    workload.equal_times = random_below(seed, 4) == 0;
    workload.queries = random_below(seed, 2);
    workload.blind = kind <= MODEL_MAP && random_below(seed, 2);
    if (model_is_container(&workload.model)) {
        workload.keys *= random_below(seed, 3) == 0;
        workload.model.capacity = random_below(seed, 3) ? 0 : 1 + random_below(seed, 3);
        workload.model.spurious_empty = random_below(seed, 8) == 0;
        workload.model.spurious_full = random_below(seed, 8) == 0;
        workload.model.largest_first = kind == MODEL_PQUEUE && random_below(seed, 2);
    }
    return workload;
}

void print_history(const struct model *model, const struct history *history)
{
    fprintf(stderr, "%s, capacity %zu\n", model_name(model->kind), model->capacity);
    for (size_t i = 0; i < history->count; i++) {
        json_t *op = history_op_json(model, history, i);
        json_dumpf(op, stderr, 0);
        fputc('\n', stderr);
        json_decref(op);
    }
}
