#include "fuzz/engine/explore/census.h"

#include "fuzz/input/random.h"

#include <inttypes.h>
#include <stdio.h>

static uint64_t fold(uint64_t digest, uint64_t value) { return scramble(digest + value + 1); }

/* The operations that precede one are the first few of each thread, so counts say it all. */
static uint64_t op_digest(const struct history *history, const struct op *op)
{
    uint64_t digest = fold(fold(fold(op->thread, op->kind), op->ok), (uint64_t)op->result);
    uint64_t earlier[MAX_THREADS] = {0};
    for (const struct op *other = history->ops; other < history->ops + history->count; other++)
        earlier[other->thread] += other->return_time < op->call_time;
    for (unsigned thread = 0; thread < MAX_THREADS; thread++)
        digest = fold(digest, earlier[thread]);
    bool traverses = op->kind == OP_TRAVERSE || op->kind == OP_SNAPSHOT;
    for (int64_t i = 0; traverses && i < op->result; i++) {
        const struct visit *visit = &history->visits[op->value + i];
        digest = fold(fold(digest, (uint64_t)visit->key), (uint64_t)visit->value);
    }
    return fold(digest, (uint64_t)op->key);
}

static uint64_t history_digest(void)
{
    const struct history *history = execution_history();
    size_t first, end;
    execution_concurrent_ops(&first, &end);
    if (end == SIZE_MAX || linfuzz_adapter.any.kind == LINFUZZ_KIND_PROGRAM)
        return 0;
    uint64_t sum = 0;
    for (size_t i = 0; i < history->count; i++)
        sum += op_digest(history, &history->ops[i]);
    return sum;
}

json_t *census_outcomes(void)
{
    static json_t *outcomes;
    return outcomes ? outcomes : (outcomes = json_object());
}

void census_add(const struct outcome *outcome)
{
    bool fails = outcome->verdict == VERDICT_FINDING;
    /* A wrong history is its own cause. */
    uint64_t cause = fails && outcome->kind != FINDING_LINEARIZABILITY ? outcome->signature : 0;
    char key[64];
    snprintf(key, sizeof key, "%s %016" PRIx64,
             fails ? finding_kind_name(outcome->kind) : verdict_name(outcome->verdict),
             fold(history_digest(), cause));
    json_object_set_new(census_outcomes(), key, json_null());
}
