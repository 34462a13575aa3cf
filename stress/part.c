#include "stress/part.h"

#include "fuzz/input/plan.h"
#include "stress/limits.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>

enum { SHORT_ENOUGH_TO_SHOW = 24, LAST_OPS_OF_A_THREAD = 3, WINDOW_OPS_OF_A_THREAD = 6 };

static void choose_id(const json_t *id, size_t count, bool *chosen)
{
    if (json_is_integer(id) && (size_t)json_integer_value(id) < count)
        chosen[json_integer_value(id)] = true;
}

void part_choose(const struct history *history, const json_t *report, uint64_t end, bool *chosen)
{
    const json_t *conflict = json_object_get(report, "conflict");
    for (size_t i = 0; i < json_array_size(conflict); i++)
        choose_id(json_array_get(conflict, i), history->count, chosen);
    choose_id(json_object_get(report, "culprit"), history->count, chosen);
    if (json_array_size(conflict))
        return;
    /* A thread's operations stand in the order in which it called them. */
    unsigned taken[STRESS_MAX_THREADS] = {0};
    for (size_t i = history->count; i--;) {
        const struct op *op = &history->ops[i];
        if (op->return_time == OP_PENDING || history->count <= SHORT_ENOUGH_TO_SHOW ||
            (op->call_time < end && taken[op->thread]++ < LAST_OPS_OF_A_THREAD))
            chosen[i] = true;
    }
}

/* The operations that go into one seed, by call time, and the keys that they use, in order. */
struct excerpt {
    struct op ops[MAX_PLANNED_OPS];
    int64_t keys[2 * MAX_PLANNED_OPS];
    size_t count, key_count;
};

static int by_call_time(const void *a, const void *b)
{
    uint64_t first = ((const struct op *)a)->call_time, second = ((const struct op *)b)->call_time;
    return (first > second) - (first < second);
}

static int by_key(const void *a, const void *b)
{
    int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

static void rank_keys(struct excerpt *excerpt)
{
    size_t count = 0;
    for (size_t i = 0; i < excerpt->count; i++) {
        excerpt->keys[count++] = excerpt->ops[i].key;
        if (excerpt->ops[i].kind >= OP_CUSTOM)
            excerpt->keys[count++] = excerpt->ops[i].value;
    }
    qsort(excerpt->keys, count, sizeof *excerpt->keys, by_key);
    excerpt->key_count = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || excerpt->keys[i] != excerpt->keys[i - 1])
            excerpt->keys[excerpt->key_count++] = excerpt->keys[i];
}

static uint8_t key_byte(const struct excerpt *excerpt, int64_t key)
{
    const int64_t *found = bsearch(&key, excerpt->keys, excerpt->key_count, sizeof key, by_key);
    size_t rank = found ? (size_t)(found - excerpt->keys) : 0;
    return (uint8_t)(rank * SMALL_KEYS / MAX(excerpt->key_count, SMALL_KEYS));
}

static struct input_op encode_op(const struct linfuzz_adapter *adapter,
                                 const struct excerpt *excerpt, const struct op *op)
{
    uint8_t kinds[LINFUZZ_MAX_OPERATIONS], slot = 0;
    unsigned count = adapter_op_kinds(adapter, kinds);
    while (slot + 1u < count && kinds[slot] != op->kind)
        slot++;
    return (struct input_op){slot, key_byte(excerpt, op->key),
                             op->kind >= OP_CUSTOM ? key_byte(excerpt, op->value) : 0};
}

/* Each thread keeps its last few operations; all before them is the sequential prefix. */
static void fill_scenario(struct scenario *scenario, const struct linfuzz_adapter *adapter,
                          const struct excerpt *excerpt, uint64_t window_start)
{
    size_t left[MAX_THREADS] = {0};
    for (size_t i = 0; i < excerpt->count; i++)
        left[excerpt->ops[i].thread % scenario->threads]++;
    for (size_t i = 0; i < excerpt->count; i++) {
        const struct op *op = &excerpt->ops[i];
        unsigned thread = op->thread % scenario->threads;
        bool in_window =
            left[thread]-- <= WINDOW_OPS_OF_A_THREAD && op->return_time >= window_start;
        struct op_list *list = in_window ? &scenario->lists[thread] : &scenario->prefix;
        if (list->count < MAX_PREFIX_OPS)
            list->ops[list->count++] = encode_op(adapter, excerpt, op);
    }
}

static bool write_input(const char *folder, const char *name, const struct input *input)
{
    static uint8_t bytes[MAX_INPUT_SIZE];
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    size_t size = input_encode(input, bytes);
    FILE *file = fopen(path, "we");
    if (!file)
        return false;
    bool written = fwrite(bytes, 1, size, file) == size;
    return fclose(file) == 0 && written;
}

static bool write_seed(const char *folder, const char *name, const struct linfuzz_adapter *adapter,
                       unsigned threads, struct excerpt *excerpt, uint64_t window_start)
{
    static struct input input;
    input = (struct input){.scenario.threads = MIN(MAX(threads, MIN_THREADS), MAX_THREADS),
                           .schedule.settings.strategy = STRATEGY_UNIFORM};
    qsort(excerpt->ops, excerpt->count, sizeof *excerpt->ops, by_call_time);
    rank_keys(excerpt);
    fill_scenario(&input.scenario, adapter, excerpt, window_start);
    return write_input(folder, name, &input);
}

/* An operation takes two ticks, so this is about as many as a prefix holds. */
static void select_context(struct excerpt *excerpt, const struct history *history, uint64_t end)
{
    uint64_t start = end > 2 * MAX_PREFIX_OPS ? end - 2 * MAX_PREFIX_OPS : 0;
    excerpt->count = 0;
    for (size_t i = 0; i < history->count && excerpt->count < MAX_PLANNED_OPS; i++)
        if (history->ops[i].return_time >= start && history->ops[i].call_time <= end)
            excerpt->ops[excerpt->count++] = history->ops[i];
}

bool part_write_seeds(const char *folder, const struct linfuzz_adapter *adapter, unsigned threads,
                      const struct history *history, const bool *chosen)
{
    static struct excerpt excerpt;
    uint64_t end = 0;
    excerpt.count = 0;
    for (size_t i = 0; i < history->count && excerpt.count < MAX_PLANNED_OPS; i++) {
        if (chosen[i]) {
            excerpt.ops[excerpt.count++] = history->ops[i];
            end = MAX(end, history->ops[i].call_time);
        }
    }
    if (!write_seed(folder, "part", adapter, threads, &excerpt, 0))
        return false;
    select_context(&excerpt, history, end);
    uint64_t window = 2 * (uint64_t)WINDOW_OPS_OF_A_THREAD * MIN(threads, MAX_THREADS);
    return write_seed(folder, "context", adapter, threads, &excerpt,
                      end > window ? end - window : 0);
}
