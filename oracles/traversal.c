/* Traversals are taken in the order of their calls. Before each, the updates that returned earlier
 * are settled: applied to their keys. A key is then unchanging during the traversal exactly if its
 * earliest unsettled update is called after the traversal returns. A tree of maxima over those
 * times finds a skipped key between two visits without looking at every key.
 */
#include "oracles/traversal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Refers to an operation or an update, to be sorted by key and then by time. */
struct entry {
    int64_t key;
    uint64_t time;
    size_t index;
};

struct key_state {
    int64_t key;
    size_t begin, unsettled, end; /* In `updates`; `unsettled` is the first that is. */
    size_t last_settled;          /* In the history. */
    int64_t balance;              /* Settled inserts less settled removes. */
    uint64_t last_remove_call;    /* Among the settled. */
};

struct traversal_checker {
    bool with_values;
    const struct history *history;
    size_t room; /* Operations that the arrays can hold. */

    struct entry *traversals; /* By call. */
    struct entry *updates;    /* By key and call. */
    struct entry *returns;    /* The updates by return; `index` is in `updates`. */
    struct key_state *keys;
    /* Element key_count + k is the time until which key k stays present, or 0 if it is absent.
     * Element i below key_count is the greater of 2i and 2i + 1. */
    uint64_t *present_until;
    size_t traversal_count, update_count, key_count, settled_count;
};

struct traversal_checker *traversal_checker_new(bool with_values)
{
    struct traversal_checker *checker = calloc(1, sizeof *checker);
    if (checker)
        checker->with_values = with_values;
    return checker;
}

static void free_arrays(struct traversal_checker *checker)
{
    free(checker->traversals);
    free(checker->updates);
    free(checker->returns);
    free(checker->keys);
    free(checker->present_until);
}

void traversal_checker_free(struct traversal_checker *checker)
{
    if (checker)
        free_arrays(checker);
    free(checker);
}

static bool reserve(struct traversal_checker *checker, size_t count)
{
    enum { SPARE = 256 };
    if (count <= checker->room)
        return true;
    size_t room = count + SPARE;
    free_arrays(checker);
    checker->traversals = calloc(room, sizeof *checker->traversals);
    checker->updates = calloc(room, sizeof *checker->updates);
    checker->returns = calloc(room, sizeof *checker->returns);
    checker->keys = calloc(room, sizeof *checker->keys);
    checker->present_until = calloc(2 * room, sizeof *checker->present_until);
    bool complete = checker->traversals && checker->updates && checker->returns && checker->keys &&
                    checker->present_until;
    checker->room = complete ? room : 0;
    return complete;
}

static int compare_entries(const void *first, const void *second)
{
    const struct entry *a = first, *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static void sort_entries(struct entry *entries, size_t count)
{
    enum { MOST_FOR_INSERTION_SORT = 64 };
    if (count > MOST_FOR_INSERTION_SORT) {
        qsort(entries, count, sizeof *entries, compare_entries);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        struct entry moved = entries[i];
        size_t to = i;
        for (; to > 0 && compare_entries(&entries[to - 1], &moved) > 0; to--)
            entries[to] = entries[to - 1];
        entries[to] = moved;
    }
}

static void collect(struct traversal_checker *checker)
{
    checker->traversal_count = checker->update_count = 0;
    for (size_t i = 0; i < checker->history->count; i++) {
        const struct op *op = &checker->history->ops[i];
        bool pending = op->return_time == OP_PENDING;
        if ((op->kind == OP_INSERT || op->kind == OP_REMOVE) && (op->ok || pending))
            checker->updates[checker->update_count++] = (struct entry){op->key, op->call_time, i};
        else if ((op->kind == OP_TRAVERSE || op->kind == OP_NEXT || op->kind == OP_PREV) &&
                 !pending)
            checker->traversals[checker->traversal_count++] = (struct entry){0, op->call_time, i};
    }
}

static const struct op *update_op(const struct traversal_checker *checker, size_t update)
{
    return &checker->history->ops[checker->updates[update].index];
}

static void index_keys(struct traversal_checker *checker)
{
    sort_entries(checker->updates, checker->update_count);
    checker->key_count = checker->settled_count = 0;
    for (size_t i = 0; i < checker->update_count; i++) {
        int64_t key = checker->updates[i].key;
        if (i == 0 || key != checker->updates[i - 1].key)
            checker->keys[checker->key_count++] = (struct key_state){
                .key = key, .begin = i, .unsettled = i, .last_settled = TRAVERSAL_NO_WITNESS};
        checker->keys[checker->key_count - 1].end = i + 1;
        checker->returns[i] = (struct entry){0, update_op(checker, i)->return_time, i};
    }
    sort_entries(checker->returns, checker->update_count);
    for (size_t i = 0; i < 2 * checker->key_count; i++)
        checker->present_until[i] = 0;
}

/* How many of the updated keys are below `key`. */
static size_t rank_of(const struct traversal_checker *checker, int64_t key)
{
    size_t low = 0, high = checker->key_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (checker->keys[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool has_rank(const struct traversal_checker *checker, int64_t key, size_t rank)
{
    return rank < checker->key_count && checker->keys[rank].key == key;
}

static uint64_t next_change(const struct traversal_checker *checker, const struct key_state *state)
{
    return state->unsettled < state->end ? checker->updates[state->unsettled].time : UINT64_MAX;
}

static uint64_t later(uint64_t a, uint64_t b) { return a > b ? a : b; }

static void settle(struct traversal_checker *checker, size_t update, uint64_t now)
{
    const struct op *op = update_op(checker, update);
    size_t rank = rank_of(checker, op->key);
    struct key_state *state = &checker->keys[rank];
    state->last_settled = checker->updates[update].index;
    state->balance += op->kind == OP_INSERT ? 1 : -1;
    if (op->kind == OP_REMOVE)
        state->last_remove_call = later(state->last_remove_call, op->call_time);
    while (state->unsettled < state->end && update_op(checker, state->unsettled)->return_time < now)
        state->unsettled++;

    uint64_t *maxima = checker->present_until;
    size_t i = checker->key_count + rank;
    maxima[i] = state->balance > 0 ? next_change(checker, state) : 0;
    for (i /= 2; i > 0; i /= 2)
        maxima[i] = later(maxima[2 * i], maxima[2 * i + 1]);
}

static void settle_before(struct traversal_checker *checker, uint64_t now)
{
    while (checker->settled_count < checker->update_count &&
           checker->returns[checker->settled_count].time < now)
        settle(checker, checker->returns[checker->settled_count++].index, now);
}

static bool blame(struct traversal_fault *fault, enum traversal_rule rule, int64_t key,
                  int64_t detail)
{
    fault->rule = rule;
    fault->key = key;
    fault->detail = detail;
    return false;
}

/* Checks that `op` may pass over the keys with ranks from `begin` up to, but without, `end`. */
static bool check_gap(const struct traversal_checker *checker, const struct op *op, size_t begin,
                      size_t end, struct traversal_fault *fault)
{
    const uint64_t *maxima = checker->present_until;
    size_t leaves = checker->key_count;
    uint64_t latest = 0;
    for (size_t low = leaves + begin, high = leaves + end; low < high; low /= 2, high /= 2) {
        if (low % 2)
            latest = later(latest, maxima[low++]);
        if (high % 2)
            latest = later(latest, maxima[--high]);
    }
    if (latest <= op->return_time)
        return true;
    while (maxima[leaves + begin] <= op->return_time)
        begin++;
    return blame(fault, TRAVERSAL_SKIPPED_KEY, checker->keys[begin].key, 0);
}

static bool check_not_absent(const struct traversal_checker *checker, const struct op *op,
                             int64_t key, size_t rank, struct traversal_fault *fault)
{
    if (has_rank(checker, key, rank) &&
        (checker->keys[rank].balance > 0 ||
         next_change(checker, &checker->keys[rank]) <= op->return_time))
        return true;
    return blame(fault, TRAVERSAL_ABSENT_KEY, key, 0);
}

/* The value must come from an insert that no settled remove certainly followed. */
static bool check_value(const struct traversal_checker *checker, const struct op *op,
                        const struct key_state *state, int64_t value, struct traversal_fault *fault)
{
    size_t low = state->unsettled, high = state->end;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (checker->updates[middle].time <= op->return_time)
            low = middle + 1;
        else
            high = middle;
    }
    while (low-- > state->begin) {
        const struct op *update = update_op(checker, low);
        if (update->kind == OP_INSERT && update->value == value &&
            update->return_time >= state->last_remove_call)
            return true;
    }
    return blame(fault, TRAVERSAL_WRONG_VALUE, state->key, value);
}

static bool check_order(int64_t before, int64_t key, bool ascending, struct traversal_fault *fault)
{
    if (key == before)
        return blame(fault, TRAVERSAL_REPEATED_KEY, key, 0);
    return (key > before) == ascending || blame(fault, TRAVERSAL_OUT_OF_ORDER, key, before);
}

static bool check_traverse(const struct traversal_checker *checker, const struct op *op,
                           struct traversal_fault *fault)
{
    const struct visit *visits = checker->history->visits;
    size_t first = (size_t)op->value, end = first + (size_t)op->result;
    for (size_t i = first + 1; i < end; i++)
        if (!check_order(visits[i - 1].key, visits[i].key, true, fault))
            return false;

    size_t passed = 0;
    for (size_t i = first; i < end; i++) {
        int64_t key = visits[i].key;
        size_t rank = has_rank(checker, key, passed) ? passed : rank_of(checker, key);
        if (!check_gap(checker, op, passed, rank, fault) ||
            !check_not_absent(checker, op, key, rank, fault) ||
            (checker->with_values &&
             !check_value(checker, op, &checker->keys[rank], visits[i].value, fault)))
            return false;
        passed = rank + 1;
    }
    return check_gap(checker, op, passed, checker->key_count, fault);
}

static bool check_neighbour(const struct traversal_checker *checker, const struct op *op,
                            struct traversal_fault *fault)
{
    bool ascending = op->kind == OP_NEXT;
    size_t found = op->ok ? rank_of(checker, op->result) : 0;
    if (op->ok && (!check_order(op->key, op->result, ascending, fault) ||
                   !check_not_absent(checker, op, op->result, found, fault)))
        return false;
    size_t start = rank_of(checker, op->key);
    if (!ascending)
        return check_gap(checker, op, op->ok ? found + 1 : 0, start, fault);
    return check_gap(checker, op, start + has_rank(checker, op->key, start),
                     op->ok ? found : checker->key_count, fault);
}

enum verdict traversal_check(struct traversal_checker *checker, const struct history *history,
                             struct traversal_fault *fault)
{
    if (!reserve(checker, history->count))
        return VERDICT_UNKNOWN;
    checker->history = history;
    collect(checker);
    if (checker->traversal_count == 0)
        return VERDICT_OK;
    index_keys(checker);
    sort_entries(checker->traversals, checker->traversal_count);

    for (size_t i = 0; i < checker->traversal_count; i++) {
        const struct op *op = &history->ops[checker->traversals[i].index];
        settle_before(checker, op->call_time);
        if (op->kind == OP_TRAVERSE ? check_traverse(checker, op, fault)
                                    : check_neighbour(checker, op, fault))
            continue;
        size_t rank = rank_of(checker, fault->key);
        fault->culprit = checker->traversals[i].index;
        fault->witness = has_rank(checker, fault->key, rank) ? checker->keys[rank].last_settled
                                                             : TRAVERSAL_NO_WITNESS;
        return VERDICT_FINDING;
    }
    return VERDICT_OK;
}

void traversal_describe(const struct history *history, const struct traversal_fault *fault,
                        char *text, size_t size)
{
    const struct op *op = &history->ops[fault->culprit];
    bool whole = op->kind == OP_TRAVERSE;
    const char *gave = whole ? "visited" : "returned";
    char call[32] = "traverse()";
    if (!whole)
        snprintf(call, sizeof call, "%s(%" PRId64 ")", op->kind == OP_NEXT ? "next" : "prev",
                 op->key);

    if (fault->rule == TRAVERSAL_SKIPPED_KEY)
        snprintf(text, size, "%s skipped key %" PRId64 ", which was present throughout", call,
                 fault->key);
    else if (fault->rule == TRAVERSAL_ABSENT_KEY)
        snprintf(text, size, "%s %s key %" PRId64 ", which was absent throughout", call, gave,
                 fault->key);
    else if (fault->rule == TRAVERSAL_WRONG_VALUE)
        snprintf(text, size,
                 "%s visited key %" PRId64 " with value %" PRId64
                 ", which it did not have during the call",
                 call, fault->key, fault->detail);
    else if (!whole)
        snprintf(text, size, "%s returned key %" PRId64 ", which is not %s its argument", call,
                 fault->key, op->kind == OP_NEXT ? "above" : "below");
    else if (fault->rule == TRAVERSAL_REPEATED_KEY)
        snprintf(text, size, "%s visited key %" PRId64 " twice", call, fault->key);
    else
        snprintf(text, size, "%s visited key %" PRId64 " after key %" PRId64 ", out of order", call,
                 fault->key, fault->detail);
}
