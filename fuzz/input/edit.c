#include "fuzz/input/edit.h"

#include <string.h>

struct op_list *list_of(struct scenario *scenario, unsigned list)
{
    return list == PREFIX_LIST ? &scenario->prefix : &scenario->lists[list];
}

unsigned concurrent_op_count(const struct scenario *scenario)
{
    unsigned count = 0;
    for (unsigned t = 0; t < scenario->threads; t++)
        count += scenario->lists[t].count;
    return count;
}

void insert_op(struct input *input, unsigned list, unsigned at, struct input_op op)
{
    struct op_list *ops = list_of(&input->scenario, list);
    if (ops->count == (list == PREFIX_LIST ? MAX_PREFIX_OPS : MAX_THREAD_OPS))
        return;
    memmove(&ops->ops[at + 1], &ops->ops[at], (ops->count++ - at) * sizeof op);
    ops->ops[at] = op;
    for (unsigned i = 0; list != PREFIX_LIST && i < input->schedule.choice_count; i++) {
        struct choice *choice = &input->schedule.choices[i];
        if (choice->fiber == list && choice->segment > at && choice->segment < UINT8_MAX)
            choice->segment++;
    }
}

void remove_ops(struct input *input, unsigned list, unsigned at, unsigned count)
{
    struct op_list *ops = list_of(&input->scenario, list);
    ops->count -= count;
    memmove(&ops->ops[at], &ops->ops[at + count], (ops->count - at) * sizeof *ops->ops);
    if (list == PREFIX_LIST)
        return;

    /* A switch inside a removed operation moves to just before the one that follows. */
    struct schedule *schedule = &input->schedule;
    unsigned kept = 0;
    for (unsigned i = 0; i < schedule->choice_count; i++) {
        struct choice choice = schedule->choices[i];
        if (choice.fiber == list && choice.segment > at + count) {
            choice.segment -= (uint8_t)count;
        } else if (choice.fiber == list && choice.segment > at) {
            if (choice.kind != CHOICE_SWITCH || at == ops->count)
                continue;
            choice.segment = (uint8_t)(at + 1);
            choice.index = 0;
        }
        schedule->choices[kept++] = choice;
    }
    schedule->choice_count = kept;
    schedule_sort(schedule);
}

static uint8_t renumbered(uint8_t fiber, unsigned removed)
{
    return fiber > removed && fiber < MAX_THREADS ? fiber - 1 : fiber;
}

void remove_thread(struct input *input, unsigned thread)
{
    struct scenario *scenario = &input->scenario;
    remove_ops(input, thread, 0, scenario->lists[thread].count);
    if (scenario->threads == MIN_THREADS)
        return;
    scenario->threads--;
    memmove(&scenario->lists[thread], &scenario->lists[thread + 1],
            (scenario->threads - thread) * sizeof *scenario->lists);

    struct schedule *schedule = &input->schedule;
    unsigned kept = 0;
    for (unsigned i = 0; i < schedule->choice_count; i++) {
        struct choice choice = schedule->choices[i];
        if (choice.fiber == thread)
            continue;
        choice.fiber = renumbered(choice.fiber, thread);
        /* A switch to the removed thread goes to the one that would have followed it. */
        if (choice.kind == CHOICE_SWITCH && choice.value < MAX_THREADS)
            choice.value = (uint8_t)(renumbered(choice.value, thread) % scenario->threads);
        schedule->choices[kept++] = choice;
    }
    schedule->choice_count = kept;
}

void remove_choices(struct schedule *schedule, unsigned at, unsigned count)
{
    schedule->choice_count -= count;
    memmove(&schedule->choices[at], &schedule->choices[at + count],
            (schedule->choice_count - at) * sizeof *schedule->choices);
}

void add_choice(struct schedule *schedule, struct choice choice)
{
    if (schedule->choice_count == MAX_CHOICES)
        return;
    schedule->choices[schedule->choice_count++] = choice;
    schedule_sort(schedule);
}
