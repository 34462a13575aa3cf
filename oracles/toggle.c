/* Successful inserts and removes must alternate. It is never wrong to put off the next one until
 * some operation would otherwise return unserved, and then to use the one that returns first. */
#include "oracles/toggle.h"

struct sweep {
    struct toggles *toggles;
    size_t counts[2]; /* Of two min-heaps: when the open removes return, and the open inserts. */
    uint64_t waiting; /* The first return of a query that needs the other state. */
    bool present;
};

static bool heap_push(struct sweep *sweep, bool inserts, uint64_t deadline, struct budget *budget)
{
    size_t hole = sweep->counts[inserts]++;
    uint64_t *heap =
        buffer_reserve(&sweep->toggles->deadlines[inserts], budget, hole + 1, sizeof *heap);
    if (!heap)
        return false;
    for (; hole > 0 && heap[(hole - 1) / 2] > deadline; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = deadline;
    return true;
}

static void heap_pop(struct sweep *sweep, bool inserts)
{
    uint64_t *heap = sweep->toggles->deadlines[inserts].data;
    size_t count = --sweep->counts[inserts], hole = 0;
    for (size_t child; (child = 2 * hole + 1) < count; hole = child) {
        child += child + 1 < count && heap[child + 1] < heap[child];
        if (heap[child] >= heap[count])
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = heap[count];
}

static bool returns_before(const struct sweep *sweep, bool inserts, uint64_t time)
{
    return sweep->counts[inserts] &&
           *(const uint64_t *)sweep->toggles->deadlines[inserts].data < time;
}

/* Serves all that returns before `time`. False if that cannot be done. */
static bool serve_before(struct sweep *sweep, uint64_t time)
{
    while (sweep->waiting < time || returns_before(sweep, false, time) ||
           returns_before(sweep, true, time)) {
        sweep->present = !sweep->present;
        if (!sweep->counts[sweep->present])
            return false;
        heap_pop(sweep, sweep->present);
        sweep->waiting = OP_PENDING;
    }
    return true;
}

enum verdict check_toggles(struct toggles *toggles, const struct selection *selection,
                           struct budget *budget)
{
    enum { PREFETCH_DISTANCE = 8 };
    struct sweep sweep = {.toggles = toggles, .waiting = OP_PENDING};
    for (size_t i = 0; i < selection->count; i++) {
        if (i + PREFETCH_DISTANCE < selection->count)
            __builtin_prefetch(selected(selection, i + PREFETCH_DISTANCE));
        const struct op *op = selected(selection, i);
        if (!serve_before(&sweep, op->call_time))
            return VERDICT_FINDING;
        if (op_is(op, OP_BLIND))
            return VERDICT_UNKNOWN;
        if (!op_only_reads(op)) {
            if (!heap_push(&sweep, op->kind == OP_INSERT, op->return_time, budget))
                return VERDICT_UNKNOWN;
        } else if (sweep.present != (op->ok != (op->kind == OP_INSERT)) &&
                   op->return_time < sweep.waiting) {
            sweep.waiting = op->return_time;
        }
    }
    return serve_before(&sweep, OP_PENDING) ? VERDICT_OK : VERDICT_FINDING;
}

void toggles_release(struct toggles *toggles, struct budget *budget)
{
    buffer_release(&toggles->deadlines[0], budget);
    buffer_release(&toggles->deadlines[1], budget);
}
