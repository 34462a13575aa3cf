/* Makes a failing input smaller: fewer operations, threads and choices, and smaller keys. It ends
 * when a whole round changes nothing, so no single operation or choice can then be dropped. */
#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"
#include "fuzz/engine/trial.h"
#include "fuzz/input/edit.h"

#include <limits.h>
#include <string.h>

enum {
    /* Schedules tried for a smaller scenario once its own no longer fails. */
    FAST_SCHEDULES = 1500,
    SANITIZED_SCHEDULES = 200,
    SMALL_SCENARIO = 14, /* In operations; larger ones get only the cheap moves. */
};

static struct failure best;
static struct input candidate;
static unsigned search_budget;

static unsigned op_count(const struct input *input)
{
    return input->scenario.prefix.count + concurrent_op_count(&input->scenario);
}

static struct input *begin_candidate(void)
{
    input_copy(&candidate, &best.input);
    return &candidate;
}

static bool adopt_if_failing(unsigned schedules, unsigned most_choices)
{
    const struct failure *failure =
        run_trial(&(struct trial){&candidate, &best, schedules, most_choices, WITH_SHORT_STALLS});
    if (!failure)
        return false;
    best = *failure;
    if (!is_hang(best.kind)) /* That takes a full run to confirm, at the end. */
        save_input(options.output, &best.input);
    return true;
}

static bool adopt_smaller_scenario(unsigned schedules)
{
    return adopt_if_failing(schedules, UINT_MAX);
}

static bool adopt_without_more_choices(void)
{
    return adopt_if_failing(0, best.input.schedule.choice_count);
}

/* The threads' lists, and then the prefix. */
static unsigned list_after(unsigned list)
{
    return list + 1 < best.input.scenario.threads || list == PREFIX_LIST ? list + 1 : PREFIX_LIST;
}

static unsigned count_of(unsigned list) { return list_of(&best.input.scenario, list)->count; }

static bool drop_threads(unsigned schedules)
{
    bool shrunk = false;
    for (unsigned t = best.input.scenario.threads;
         t-- && best.input.scenario.threads > MIN_THREADS;) {
        remove_thread(begin_candidate(), t);
        shrunk |= adopt_smaller_scenario(schedules);
    }
    return shrunk;
}

static bool drop_ops(unsigned schedules)
{
    bool shrunk = false;
    for (unsigned list = 0; list <= PREFIX_LIST; list = list_after(list)) {
        for (unsigned run = count_of(list); run; run = run == 3 ? 2 : run / 2) {
            for (unsigned end = count_of(list); end >= run; end -= run == 2 ? 1 : run) {
                if (end > count_of(list))
                    continue;
                remove_ops(begin_candidate(), list, end - run, run);
                shrunk |= adopt_smaller_scenario(schedules);
            }
        }
    }
    return shrunk;
}

static bool remove_nth_op(struct input *input, unsigned n)
{
    for (unsigned list = 0; list <= PREFIX_LIST; list = list_after(list)) {
        unsigned count = list_of(&input->scenario, list)->count;
        if (n < count) {
            remove_ops(input, list, n, 1);
            return true;
        }
        n -= count;
    }
    return false;
}

/* An addition and the removal that undoes it can often go only together. */
static bool drop_pair_of_ops(void)
{
    for (unsigned second = 1; second < op_count(&best.input); second++) {
        for (unsigned first = 0; first < second; first++) {
            remove_nth_op(begin_candidate(), second);
            remove_nth_op(&candidate, first);
            if (adopt_smaller_scenario(search_budget / 8))
                return true;
        }
    }
    return false;
}

static void move_first_op(struct input *input, unsigned from, unsigned to, unsigned at)
{
    struct input_op op = input->scenario.lists[from].ops[0];
    remove_ops(input, from, 0, 1);
    insert_op(input, to, at, op);
}

static bool move_ops_to_prefix(unsigned schedules)
{
    bool shrunk = false;
    for (unsigned t = 0; t < best.input.scenario.threads; t++) {
        while (count_of(t)) {
            move_first_op(begin_candidate(), t, PREFIX_LIST, count_of(PREFIX_LIST));
            if (!adopt_smaller_scenario(schedules))
                break;
            shrunk = true;
        }
    }
    return shrunk;
}

static bool merge_threads(void)
{
    unsigned threads = best.input.scenario.threads;
    for (unsigned from = 0; threads > MIN_THREADS && from < threads; from++) {
        for (unsigned to = 0; to < threads; to++) {
            if (to == from)
                continue;
            struct scenario *scenario = &begin_candidate()->scenario;
            while (scenario->lists[from].count)
                move_first_op(&candidate, from, to, scenario->lists[to].count);
            remove_thread(&candidate, from);
            if (adopt_smaller_scenario(search_budget))
                return true;
        }
    }
    return false;
}

static bool drop_choices(void)
{
    const struct schedule *schedule = &best.input.schedule;
    bool shrunk = false;
    for (unsigned run = schedule->choice_count; run; run /= 2) {
        for (unsigned end = schedule->choice_count; end >= run; end -= run) {
            if (end > schedule->choice_count)
                continue;
            remove_choices(&begin_candidate()->schedule, end - run, run);
            shrunk |= adopt_if_failing(0, schedule->choice_count - 1);
        }
    }
    return shrunk;
}

static bool find_simpler_schedule(void)
{
    unsigned count = best.input.schedule.choice_count;
    begin_candidate();
    return count && adopt_if_failing(4 * search_budget, count - 1);
}

static bool simplify_settings(void)
{
    const struct settings *settings = &best.input.schedule.settings;
    if (settings->strategy != STRATEGY_EXPLICIT || (!settings->plain && !settings->patience))
        return false;
    for (unsigned attempt = 0; attempt < 3; attempt++) {
        struct settings *changed = &begin_candidate()->schedule.settings;
        changed->plain &= attempt == 2;
        changed->patience = attempt == 1 ? settings->patience : 0;
        if (changed->plain == settings->plain && changed->patience == settings->patience)
            continue;
        struct failure before = best;
        if (!adopt_if_failing(search_budget, settings->plain == changed->plain
                                                 ? before.input.schedule.choice_count
                                                 : UINT_MAX))
            continue;
        if (settings->plain <= changed->plain && settings->patience <= changed->patience)
            return true;
        best = before; /* The search drew other settings. */
    }
    return false;
}

/* Renames one key byte wherever it stands. Returns whether it stood anywhere. */
static bool rename_key(struct input *input, unsigned from, unsigned to)
{
    bool used = false;
    for (unsigned list = 0; list <= PREFIX_LIST; list = list_after(list)) {
        struct op_list *ops = list_of(&input->scenario, list);
        for (struct input_op *op = ops->ops; op < ops->ops + ops->count; op++) {
            used |= op->first == from || (op->second == from && linfuzz_adapter.any.state_size);
            op->first = op->first == from ? (uint8_t)to : op->first;
            op->second = op->second == from ? (uint8_t)to : op->second;
        }
    }
    return used;
}

/* Each key in turn moves down as far as the order of keys allows, or joins the one below. */
static bool shrink_keys(void)
{
    bool shrunk = false;
    for (unsigned key = 0, free = 0; key < 256; key++) {
        if (!rename_key(begin_candidate(), key, key))
            continue;
        unsigned to = free ? free - 1 : 0;
        for (; to < key && to <= free; to++) {
            rename_key(begin_candidate(), key, to);
            if (adopt_without_more_choices())
                break;
        }
        bool moved = to < key && to <= free;
        shrunk |= moved;
        free = (moved ? to : key) + 1;
    }
    return shrunk;
}

static bool drop_parts(unsigned schedules)
{
    bool fewer_threads = drop_threads(schedules);
    return drop_ops(schedules) || fewer_threads;
}

/* The cheapest moves first. */
static bool shrink_round(void)
{
    if (session.mutator.program_threads)
        return drop_choices() || simplify_settings() || find_simpler_schedule();
    if (drop_parts(0) || drop_choices())
        return true;
    bool small = op_count(&best.input) <= SMALL_SCENARIO;
    unsigned budget = small ? search_budget : search_budget / 8;
    if (drop_parts(budget) || move_ops_to_prefix(budget / 4) || shrink_keys())
        return true;
    if (small && (merge_threads() || drop_pair_of_ops()))
        return true;
    return simplify_settings() || find_simpler_schedule();
}

int mode_shrink(void)
{
    static struct input original;
    session_begin();
    search_budget = strcmp(runtime_sanitizer(), "none") == 0 ? FAST_SCHEDULES : SANITIZED_SCHEDULES;
    load_input(options.operand, &original);
    const struct failure *failure =
        run_trial(&(struct trial){&original, NULL, 0, UINT_MAX, WITH_SHORT_STALLS});
    if (!failure)
        return STATUS_OK;
    best = *failure;
    save_input(options.output, &original);
    while (shrink_round())
        continue;
    if (!is_hang(best.kind) || run_trial(&(struct trial){&best.input, &best, 0, UINT_MAX, 0}))
        save_input(options.output, &best.input);
    return STATUS_FINDING;
}
