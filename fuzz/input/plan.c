#include "fuzz/input/plan.h"

/* `offset` steps up from `from`, wrapping within the adapter's range. */
static int64_t step_within(const struct vocabulary *vocabulary, int64_t from, uint64_t offset)
{
    uint64_t min = (uint64_t)vocabulary->key_min;
    uint64_t size = (uint64_t)vocabulary->key_max - min + 1;
    offset += (uint64_t)from - min;
    return (int64_t)(min + (size ? offset % size : offset));
}

static int64_t small_key(const struct vocabulary *vocabulary, unsigned number)
{
    bool holds_one = vocabulary->key_min <= 1 && vocabulary->key_max >= 1;
    return step_within(vocabulary, holds_one ? 1 : vocabulary->key_min, number);
}

/* The ends of the range, the numbers around zero, and keys that collide with key 1 in a table
 * whose size is a power of two. */
static int64_t boundary_key(const struct vocabulary *vocabulary, unsigned number)
{
    int64_t min = vocabulary->key_min, max = vocabulary->key_max;
    int64_t key;
    if (number < 8) {
        int64_t inward = min < max;
        const int64_t ends[] = {min, max, min + inward, max - inward, 0, -1, INT32_MAX, INT32_MIN};
        key = ends[number];
    } else if (number < 28) {
        key = (INT64_C(1) << number) + 1;
    } else {
        key = (INT64_C(1) << (32 + (number - 28) * 10)) + 1;
    }
    return key >= min && key <= max ? key : small_key(vocabulary, number % 4);
}

void vocabulary_init(struct vocabulary *vocabulary, const struct linfuzz_adapter *adapter)
{
    vocabulary->adapter = adapter;
    vocabulary->offered = 0;
    vocabulary->kind_count = adapter_op_kinds(adapter, vocabulary->kinds);
    for (unsigned i = 0; i < vocabulary->kind_count; i++)
        vocabulary->offered |= (uint32_t)adapter_offers(adapter, vocabulary->kinds[i]) << i;
    adapter_key_range(adapter, &vocabulary->key_min, &vocabulary->key_max);
    for (unsigned byte = 0; byte < 256; byte++)
        vocabulary->keys[byte] = byte < SMALL_KEYS ? small_key(vocabulary, byte)
                                                   : boundary_key(vocabulary, byte - SMALL_KEYS);
}

struct planner {
    struct plan *plan;
    const struct vocabulary *vocabulary;
    unsigned count;
    uint64_t key_bytes_seen[4];
};

enum { ANY_THREAD = MAX_THREADS };

/* Picks the kind that the byte names, or the next one that the adapter offers and the thread may
 * call. Every thread has one: adapter_usable_threads leaves none without a role. */
static void resolve_kind(const struct planner *planner, struct planned_op *op, unsigned byte,
                         unsigned thread)
{
    const struct vocabulary *vocabulary = planner->vocabulary;
    unsigned threads = planner->plan->threads;
    unsigned first = thread == ANY_THREAD ? 0 : thread;
    unsigned last = thread == ANY_THREAD ? threads - 1 : thread;
    for (;; byte++) {
        unsigned slot = byte < vocabulary->kind_count ? byte : byte % vocabulary->kind_count;
        op->kind = vocabulary->kinds[slot];
        for (unsigned t = first; vocabulary->offered >> slot & 1 && t <= last; t++) {
            op->thread = (uint8_t)t;
            if (adapter_permits(vocabulary->adapter, op->kind, t, threads))
                return;
        }
    }
}

static void note_key(struct planner *planner, unsigned byte)
{
    uint64_t *word = &planner->key_bytes_seen[byte / 64], bit = UINT64_C(1) << byte % 64;
    if (!(*word & bit))
        planner->plan->keys[planner->plan->key_count++] = planner->vocabulary->keys[byte];
    *word |= bit;
}

static void resolve_arguments(struct planner *planner, struct planned_op *op, struct input_op raw)
{
    const struct vocabulary *vocabulary = planner->vocabulary;
    const struct linfuzz_adapter *adapter = vocabulary->adapter;
    op->key = op->value = 0;
    switch (op->kind) {
    case OP_INSERT:
        if (adapter->kind == LINFUZZ_KIND_MAP)
            op->value = small_key(vocabulary, 100 + planner->plan->add_count++);
        __attribute__((fallthrough));
    case OP_REMOVE:
    case OP_CONTAINS:
    case OP_LOOKUP:
        note_key(planner, raw.first);
        __attribute__((fallthrough));
    case OP_NEXT:
    case OP_PREV:
        op->key = vocabulary->keys[raw.first];
        break;
    case OP_ADD:
        op->key = adapter->kind == LINFUZZ_KIND_PQUEUE
                      ? vocabulary->keys[raw.first]
                      : small_key(vocabulary, planner->plan->add_count);
        planner->plan->add_count++;
        break;
    default:
        if (op->kind >= OP_CUSTOM) {
            unsigned arguments = adapter->operations[op->kind - OP_CUSTOM].arguments;
            op->key = arguments >= 1 ? vocabulary->keys[raw.first] : 0;
            op->value = arguments >= 2 ? vocabulary->keys[raw.second] : 0;
        }
    }
}

static void plan_list(struct planner *planner, const struct op_list *list, unsigned thread)
{
    for (unsigned i = 0; i < list->count; i++) {
        struct planned_op *op = &planner->plan->ops[planner->count++];
        resolve_kind(planner, op, list->ops[i].kind, thread);
        resolve_arguments(planner, op, list->ops[i]);
    }
}

/* A thread of its own where the adapter allows one, so that no thread has to stay entered while it
 * waits for the others: that would stall quiescence-based reclamation. */
static unsigned readback_thread(const struct linfuzz_adapter *adapter, unsigned threads)
{
    if (adapter->kind == LINFUZZ_KIND_DEQUE)
        return 0;
    return adapter->consumers || threads == MAX_THREADS ? threads - 1 : threads;
}

void plan_build(struct plan *plan, const struct vocabulary *vocabulary,
                const struct scenario *scenario)
{
    const struct linfuzz_adapter *adapter = vocabulary->adapter;
    plan->threads = adapter_usable_threads(adapter, scenario->threads);
    plan->key_count = plan->add_count = 0;
    plan->readback_thread = readback_thread(adapter, plan->threads);
    plan->readback_kind = adapter->kind == LINFUZZ_KIND_SET   ? OP_CONTAINS
                          : adapter->kind == LINFUZZ_KIND_MAP ? OP_LOOKUP
                                                              : OP_TAKE;
    if (adapter->kind == LINFUZZ_KIND_PROGRAM)
        return;

    struct planner planner = {.plan = plan, .vocabulary = vocabulary};
    plan_list(&planner, &scenario->prefix, ANY_THREAD);
    for (unsigned t = 0; t < plan->threads; t++) {
        plan->starts[t] = planner.count;
        plan_list(&planner, &scenario->lists[t], t);
    }
    plan->starts[plan->threads] = planner.count;
}
