/* Schedules: fresh seeded ones, and small changes to a list of choices. */
#include "fuzz/input/edit.h"
#include "fuzz/input/mutate.h"

enum { GUESSED_SEGMENT_STEPS = 16, GUESSED_PROGRAM_STEPS = 64, GUESSED_STEPS_PER_OP = 10 };

/* Reuse hides a use after free behind its later damage, so the first schedules do without. */
enum { SCHEDULES_WITHOUT_REUSE = 128 };

static uint8_t random_reuse(struct random *random)
{
    return PICK(random, REUSE_NEVER, REUSE_NEVER, REUSE_NEVER, REUSE_NEVER, REUSE_ALWAYS,
                REUSE_ALWAYS, REUSE_ALWAYS, REUSE_SOMETIMES);
}

void generate_schedule_by(struct mutator *mutator, struct schedule *schedule, unsigned length,
                          enum strategy_kind strategy, unsigned depth)
{
    struct random *random = &mutator->random;
    uint64_t bits = random_next(random);
    schedule->choice_count = 0;
    schedule->settings = (struct settings){
        .strategy = (uint8_t)strategy,
        .depth = (uint8_t)depth,
        .patience = bits % 8          ? 0
                    : (bits >> 3) % 8 ? 1
                    : (bits >> 6) % 8 ? 2
                                      : 3,
        .reuse = random_reuse(random),
        .spurious = (bits >> 16) % 4 ? 0 : 1 + (bits >> 18) % 2,
        .plain = (bits >> 24) % (mutator->favours_plain ? 2 : 8) == 0,
        .length = length < UINT16_MAX / 2 ? (uint16_t)length : UINT16_MAX / 2,
        .seed = random_next(random),
    };
    if (schedule->settings.plain)
        schedule->settings.length *= 2;
    if (mutator->schedules_made < SCHEDULES_WITHOUT_REUSE) {
        mutator->schedules_made++;
        schedule->settings.reuse = REUSE_NEVER;
    }
}

enum { SUSPEND_DEPTHS = 5 };

/* Up to about one preemption in six steps; each depth has half as many again as the one below. */
static unsigned suspend_depth(struct mutator *mutator, unsigned length)
{
    unsigned deepest = 2 * (31 - (unsigned)__builtin_clz(length | 16)) - 5;
    deepest = deepest < MAX_DEPTH ? deepest : MAX_DEPTH;
    return deepest -
           random_below(&mutator->random, deepest < SUSPEND_DEPTHS ? deepest + 1 : SUSPEND_DEPTHS);
}

void generate_schedule(struct mutator *mutator, struct schedule *schedule, unsigned length)
{
    struct random *random = &mutator->random;
    enum strategy_kind strategy = STRATEGY_SUSPEND;
    unsigned draw = random_below(random, 32), depth = 0;
    if (!length || draw < 1) {
        strategy = STRATEGY_UNIFORM;
        depth = PICK(random, 0, 1, 2, 2, 3, 3, 4);
    } else if (draw < 2) {
        strategy = STRATEGY_POS;
    } else if (draw < 3) {
        strategy = STRATEGY_LOCKSTEP;
        depth = random_below(random, MAX_DEPTH + 1);
    } else if (draw < 11) {
        strategy = STRATEGY_PCT;
        depth = PICK(random, 3, 4, 5, 6, 8, 9, 11, 14);
    } else if (draw < (mutator->is_mature ? 23 : 15)) {
        strategy = STRATEGY_SUSPEND_AT_WRITES;
        depth = suspend_depth(mutator, length * 3 / 4);
    } else {
        depth = suspend_depth(mutator, length);
    }
    generate_schedule_by(mutator, schedule, length, strategy, depth);
}

static unsigned thread_count(const struct mutator *mutator, const struct input *input)
{
    return mutator->program_threads ? mutator->program_threads : input->scenario.threads;
}

static uint8_t other_fiber(struct mutator *mutator, const struct input *input, unsigned fiber)
{
    struct random *random = &mutator->random;
    unsigned threads = thread_count(mutator, input);
    if (threads < 2 || random_one_in(random, 12))
        return (uint8_t)(RCU_FIBER + random_below(random, 3));
    return (uint8_t)((fiber + 1 + random_below(random, threads - 1)) % threads);
}

static struct choice random_choice(struct mutator *mutator, const struct input *input)
{
    struct random *random = &mutator->random;
    unsigned fiber = random_below(random, thread_count(mutator, input));
    unsigned ops = mutator->program_threads ? 1 : input->scenario.lists[fiber].count;
    unsigned segment = 1 + random_below(random, ops);
    struct choice choice = {.fiber = (uint8_t)fiber, .segment = (uint8_t)segment};
    if (random_one_in(random, 8)) {
        choice.kind =
            PICK(random, CHOICE_SPURIOUS, CHOICE_WAKE, CHOICE_REUSE, CHOICE_REUSE, CHOICE_TIMEOUT);
        choice.index = PICK(random, 0, 0, 0, 1, 1, 2, 3);
        choice.value = PICK(random, 1, 1, 1, 2);
        return choice;
    }
    unsigned steps = mutator->segment_steps     ? mutator->segment_steps(fiber, segment)
                     : mutator->program_threads ? GUESSED_PROGRAM_STEPS
                                                : GUESSED_SEGMENT_STEPS;
    choice.index = (uint16_t)random_below(random, steps + 1);
    choice.value = other_fiber(mutator, input, fiber);
    return choice;
}

static void change_schedule(struct mutator *mutator, struct input *input)
{
    enum { ADD, REMOVE, SHIFT, REDIRECT, SET_REUSE };
    struct random *random = &mutator->random;
    struct schedule *schedule = &input->schedule;
    unsigned at = random_below(random, schedule->choice_count);
    struct choice *choice = &schedule->choices[at];
    switch (schedule->choice_count
                ? PICK(random, ADD, ADD, ADD, ADD, REMOVE, SHIFT, SHIFT, SHIFT, REDIRECT, SET_REUSE)
                : ADD) {
    case ADD:
        add_choice(schedule, random_choice(mutator, input));
        break;
    case REMOVE:
        remove_choices(schedule, at, 1);
        break;
    case SHIFT: {
        unsigned distance = PICK(random, 1, 1, 1, 2, 2, 3, 5, 9);
        bool back = random_one_in(random, 2) && distance <= choice->index;
        choice->index = (uint16_t)(back ? choice->index - distance : choice->index + distance);
        schedule_sort(schedule);
        break;
    }
    case REDIRECT:
        choice->value = choice->kind == CHOICE_SWITCH ? other_fiber(mutator, input, choice->fiber)
                                                      : (uint8_t)random_below(random, 3);
        break;
    default:
        schedule->settings.reuse = random_reuse(random);
        schedule->settings.seed = random_next(random);
    }
}

void mutate_schedule(struct mutator *mutator, struct input *input)
{
    for (unsigned count = PICK(&mutator->random, 1, 1, 1, 2, 2, 3); count; count--)
        change_schedule(mutator, input);
}

void mutate_input(struct mutator *mutator, struct input *input)
{
    enum { FRESH, SCENARIO, SCENARIO_AND_SCHEDULE, NEW_SCHEDULE, SCHEDULE };
    unsigned what = random_below(&mutator->random, SCHEDULE + 2);
    if (what == FRESH)
        generate_scenario(mutator, &input->scenario);
    else if (what <= SCENARIO_AND_SCHEDULE)
        mutate_scenario(mutator, input);
    if (what >= SCHEDULE) {
        mutate_schedule(mutator, input);
    } else if (what != SCENARIO) {
        unsigned length = what == FRESH ? 0 : input->schedule.settings.length;
        generate_schedule(mutator, &input->schedule,
                          length ? length
                                 : concurrent_op_count(&input->scenario) * GUESSED_STEPS_PER_OP);
    }
}
