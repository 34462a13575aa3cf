#include "stress/record.h"

#include <sys/mman.h>

bool record_init(struct record *record, struct stage *stage)
{
    const size_t size = (ROUND_MAX_KEYS + ROUND_MAX_OPS) * sizeof(struct op);
    struct op *ops = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (ops == MAP_FAILED)
        return false;
    madvise(ops, size, MADV_DONTFORK); /* Spares every life the copying of its page tables. */
    *record = (struct record){.history = {.ops = ops, .visits = stage->visits}};
    return true;
}

void record_start_life(struct record *record) { record->history.count = record->carried = 0; }

static uint64_t time_after(const struct stage *stage, const struct script *script)
{
    return script->begin == script->end ? ROUND_FIRST_TIME
                                        : stage->ops[script->end - 1].return_time;
}

void record_gather(struct record *record, const struct stage *stage)
{
    const struct round *round = &stage->round;
    struct history *history = &record->history;
    history->count = record->carried;
    history->visit_count = round->visit_count;
    for (uint32_t i = 0; i < round->op_count; i++)
        if (stage->ops[i].call_time)
            history->ops[history->count++] = stage->ops[i];

    bool read_back =
        round->readback.begin < round->readback.end && stage->ops[round->readback.begin].call_time;
    record->concurrent_from = time_after(stage, &round->prefix);
    record->readback_from = read_back ? stage->ops[round->readback.begin].call_time : OP_PENDING;
}

void record_carry_over(struct record *record, const struct stage *stage)
{
    const struct script *readback = &stage->round.readback;
    size_t count = 0;
    for (uint32_t i = readback->begin; i < readback->end; i++) {
        const struct op *read = &stage->ops[i];
        if (read->kind == OP_TAKE || !read->ok)
            continue;
        record->history.ops[count] = (struct op){.call_time = 2 * count + 1,
                                                 .return_time = 2 * count + 2,
                                                 .key = read->key,
                                                 .value = read->result,
                                                 .kind = OP_INSERT,
                                                 .ok = true};
        count++;
    }
    record->history.count = record->carried = count;
}

const char *record_phase(const struct record *record, const struct op *op)
{
    if (op->call_time < record->concurrent_from)
        return "prefix";
    return op->call_time < record->readback_from ? "concurrent" : "readback";
}
