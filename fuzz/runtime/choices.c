#include "fuzz/runtime/choices.h"

#include <string.h>

enum { MAX_SEGMENTS = MAX_THREAD_OPS + 2 };

static struct {
    const struct schedule *given;
    const struct choice *end;
    unsigned kinds_listed;
    bool overflowed;
    unsigned recorded_count;
    struct choice recorded[MAX_CHOICES];
    uint16_t segment_steps[MAX_THREADS][MAX_SEGMENTS];
} choices;

void choices_begin(const struct schedule *schedule)
{
    choices.given = schedule;
    choices.end = schedule->choices + schedule->choice_count;
    choices.kinds_listed = 0;
    for (unsigned i = 0; i < schedule->choice_count; i++)
        choices.kinds_listed |= 1U << schedule->choices[i].kind;
    choices.recorded_count = 0;
    choices.overflowed = false;
}

static bool in_segment(const struct fiber *fiber, const struct choice *choice)
{
    return choice < choices.end && choice->fiber == fiber->id && choice->segment == fiber->segment;
}

/* Switches sort first within a segment. */
static void aim_at(struct fiber *fiber, const struct choice *choice)
{
    fiber->next_switch = in_segment(fiber, choice) && choice->kind == CHOICE_SWITCH ? choice : NULL;
}

static void open_segment(struct fiber *fiber, unsigned segment)
{
    fiber->segment = segment;
    memset(fiber->choice_counts, 0, sizeof fiber->choice_counts);
    const struct choice *choice = fiber->choices;
    while (choice < choices.end &&
           (choice->fiber < fiber->id || (choice->fiber == fiber->id && choice->segment < segment)))
        choice++;
    fiber->choices = choice;
    aim_at(fiber, choice);
}

void choices_first_segment(struct fiber *fiber)
{
    fiber->choices = choices.given->choices;
    open_segment(fiber, 0);
}

static uint16_t saturated(uint64_t steps)
{
    return steps < UINT16_MAX ? (uint16_t)steps : UINT16_MAX;
}

void choices_next_segment(struct fiber *fiber, uint64_t steps_taken)
{
    choices.segment_steps[fiber->id][fiber->segment] = saturated(steps_taken);
    open_segment(fiber, fiber->segment + 1);
}

unsigned execution_segment_steps(unsigned id, unsigned segment)
{
    const struct fiber *fiber = &fibers[id];
    if (!(state.started >> id & 1) || segment > fiber->segment)
        return 0;
    if (segment < fiber->segment)
        return choices.segment_steps[id][segment];
    return fiber->suspended_at > fiber->origin ? saturated(fiber->suspended_at - fiber->origin) : 0;
}

unsigned choices_take_switch(struct fiber *fiber, uint64_t step)
{
    unsigned next = MAX_FIBERS;
    while (fiber->next_switch && fiber->next_switch->index <= step) {
        next = fiber->next_switch->value;
        aim_at(fiber, fiber->next_switch + 1);
    }
    return next;
}

void choices_drop_list(void)
{
    choices.end = choices.given->choices;
    choices.kinds_listed = 0;
    FOR_EACH_FIBER (fiber, state.started)
        fiber->next_switch = NULL;
}

bool choices_has(enum choice_kind kind) { return choices.kinds_listed >> kind & 1; }

unsigned choices_lookup(const struct fiber *fiber, enum choice_kind kind, unsigned index,
                        unsigned otherwise)
{
    for (const struct choice *choice = fiber->choices; in_segment(fiber, choice); choice++)
        if (choice->kind == kind && choice->index == index)
            return choice->value;
    return otherwise;
}

void choices_record(enum choice_kind kind, uint64_t index, unsigned value)
{
    if (unlikely(index >= UINT16_MAX || choices.recorded_count == MAX_CHOICES)) {
        choices_overflow();
        return;
    }
    choices.recorded[choices.recorded_count++] = (struct choice){
        .fiber = (uint8_t)state.current->id,
        .segment = (uint8_t)state.current->segment,
        .kind = (uint8_t)kind,
        .index = (uint16_t)index,
        .value = (uint8_t)value,
    };
}

void choices_overflow(void) { choices.overflowed = true; }

bool execution_schedule(struct schedule *schedule)
{
    if (choices.overflowed) {
        if (schedule != choices.given)
            schedule_copy(schedule, choices.given);
        return false;
    }
    /* The seed stays: it also drives `rand`, and the fair schedule that follows a stall. */
    const struct settings *given = &choices.given->settings;
    schedule->settings = (struct settings){
        .patience = given->patience,
        .plain = given->plain,
        .length = given->length,
        .seed = given->seed,
    };
    schedule->choice_count = choices.recorded_count;
    memcpy(schedule->choices, choices.recorded, choices.recorded_count * sizeof *choices.recorded);
    schedule_sort(schedule);
    return true;
}
