/* Linearizability is local: operations on different keys can be ordered apart.
 *
 * The keys are searched in rounds, with more steps each time for those still undecided, so that one
 * hard key does not hide another's plain violation. */
#include "oracles/decide.h"
#include "oracles/sort.h"
#include "oracles/toggle.h"

#include <pthread.h>
#include <string.h>

enum {
    MAX_THREADS = 256,
    WORTH_A_THREAD = 50000, /* Steps. */
    FIRST_STEPS_AN_OP = 32,
    FIRST_STEPS_A_KEY = 4096,
    ROUND_GROWTH = 8,
    BATCHES_A_THREAD = 64,
    LARGEST_BATCH = 256, /* The clock is read between batches. */
    PREFETCH_DISTANCE = 16,
};

/* One key's operations. `count` becomes 0 once they have passed. */
struct part {
    uint32_t start, count;
};

struct round {
    struct decider *decider;
    const struct model *model;
    struct selection by_key;
    struct part *parts;
    size_t part_count, batch;
    uint64_t effort; /* A multiple of the first round's steps. */
    /* Threads hand their results over by being joined, so these order nothing. */
    atomic_size_t next_part, failed_part;
    atomic_bool stop;
};

static struct selection part_selection(const struct round *round, struct part part)
{
    return (struct selection){round->by_key.history, round->by_key.ids + part.start, part.count};
}

static void search_part(struct round *round, struct search *search, struct toggles *toggles,
                        size_t index)
{
    struct part *part = &round->parts[index];
    uint64_t steps =
        round->effort * (FIRST_STEPS_AN_OP * (uint64_t)part->count + FIRST_STEPS_A_KEY);
    struct search_task task = {
        .model = round->model,
        .selection = part_selection(round, *part),
        .steps =
            round->part_count == 1 ? round->decider->steps : decider_steps(round->decider, steps),
        .cancelled = &round->stop,
    };
    size_t ahead = (size_t)part->start + PREFETCH_DISTANCE;
    for (size_t i = 0; i < part->count && i < PREFETCH_DISTANCE && ahead + i < round->by_key.count;
         i++)
        __builtin_prefetch(selected(&round->by_key, ahead + i));

    enum verdict verdict = VERDICT_UNKNOWN;
    if (round->model->kind == MODEL_SET)
        verdict = check_toggles(toggles, &task.selection, &round->decider->budget);
    if (verdict == VERDICT_UNKNOWN)
        verdict = search_for_order(search, &task);
    if (verdict == VERDICT_OK) {
        part->count = 0;
    } else if (verdict == VERDICT_FINDING) {
        atomic_store(&round->failed_part, index);
        atomic_store(&round->stop, true);
    }
}

static bool stopped(const struct round *round)
{
    return atomic_load_explicit(&round->stop, memory_order_relaxed);
}

static void search_parts(struct round *round, struct search *search)
{
    struct budget *budget = &round->decider->budget;
    struct toggles toggles = {0};
    while (!stopped(round) && !budget_expired(budget)) {
        size_t first = atomic_fetch_add(&round->next_part, round->batch);
        if (first >= round->part_count)
            break;
        for (size_t i = first; i < first + round->batch && i < round->part_count && !stopped(round);
             i++)
            search_part(round, search, &toggles, i);
    }
    toggles_release(&toggles, budget);
}

static void *help(void *argument)
{
    struct round *round = argument;
    struct search *search = search_new(&round->decider->budget);
    if (search)
        search_parts(round, search);
    search_free(search);
    return NULL;
}

static void run_round(struct round *round)
{
    size_t threads = round->decider->threads;
    if (!threads || (round->effort == 1 && round->by_key.count < WORTH_A_THREAD))
        threads = 1;
    threads = threads < round->part_count ? threads : round->part_count;
    round->batch = 1 + round->part_count / (threads * BATCHES_A_THREAD);
    round->batch = round->batch < LARGEST_BATCH ? round->batch : LARGEST_BATCH;
    atomic_store(&round->next_part, 0);

    pthread_t helpers[MAX_THREADS];
    size_t started = 0;
    while (started + 1 < threads && started < MAX_THREADS &&
           pthread_create(&helpers[started], NULL, help, round) == 0)
        started++;
    search_parts(round, round->decider->search);
    while (started)
        pthread_join(helpers[--started], NULL);
}

static enum verdict run_rounds(struct round *round)
{
    const struct decider *decider = round->decider;
    for (round->effort = 1; round->part_count; round->effort *= ROUND_GROWTH) {
        bool last = round->part_count == 1 ||
                    (decider->steps && round->effort * FIRST_STEPS_A_KEY >= decider->steps);
        run_round(round);
        if (atomic_load(&round->stop))
            return VERDICT_FINDING;
        size_t left = 0;
        for (size_t i = 0; i < round->part_count; i++)
            if (round->parts[i].count)
                round->parts[left++] = round->parts[i];
        round->part_count = left;
        if (left && (last || budget_expired(&decider->budget) ||
                     atomic_load(&decider->budget.out_of_memory)))
            return VERDICT_UNKNOWN;
    }
    return VERDICT_OK;
}

static bool split(struct round *round, const struct selection *selection, struct keyed *items,
                  struct buffer *parts)
{
    struct budget *budget = &round->decider->budget;
    uint32_t count = 0;
    for (size_t i = 0; i < selection->count; i++)
        if (!op_is(selected(selection, i), OP_WIDE_QUERIES))
            items[count++] =
                (struct keyed){signed_key(selected(selection, i)->key), selection->ids[i]};
    if (!sort_keyed(items, count, budget))
        return false;
    round->by_key.count = count;
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || items[i].key != items[i - 1].key) {
            round->parts =
                buffer_reserve(parts, budget, round->part_count + 1, sizeof(struct part));
            if (!round->parts)
                return false;
            round->parts[round->part_count++] = (struct part){i, 0};
        }
        round->parts[round->part_count - 1].count++;
        round->by_key.ids[i] = items[i].id;
    }
    return true;
}

enum verdict decide_by_key(struct decider *decider, const struct model *model,
                           struct selection *selection)
{
    struct budget *budget = &decider->budget;
    struct buffer items = {0}, ids = {0}, parts = {0};
    struct round round = {.decider = decider, .model = model, .by_key.history = selection->history};
    round.by_key.ids = buffer_reserve(&ids, budget, selection->count, sizeof(uint32_t));
    bool ready = round.by_key.ids &&
                 buffer_reserve(&items, budget, selection->count, sizeof(struct keyed)) &&
                 split(&round, selection, items.data, &parts);
    buffer_release(&items, budget);

    enum verdict verdict = ready ? run_rounds(&round) : VERDICT_UNKNOWN;
    if (verdict == VERDICT_FINDING) {
        struct selection part =
            part_selection(&round, round.parts[atomic_load(&round.failed_part)]);
        memcpy(selection->ids, part.ids, part.count * sizeof *part.ids);
        selection->count = part.count;
    }
    buffer_release(&ids, budget);
    buffer_release(&parts, budget);
    return verdict;
}
