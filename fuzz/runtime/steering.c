#include "fuzz/runtime/steering.h"

#include "fuzz/input/random.h"
#include "fuzz/runtime/choices.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/strategy.h"

/* Past these it makes only default choices, so that a list can always hold what it did. */
enum { MAX_DECISIONS = MAX_CHOICES / 4, MAX_STEERED_STEPS = 30000 };

static struct steering given;

static struct {
    struct random random;
    uint32_t suspended;
    unsigned decisions;
    bool following;
} course;

static bool chance(unsigned sixteenths) { return random_next(&course.random) >> 60 < sixteenths; }

/* Close to exponential: a geometric number of half-lives, and a uniform part of one. */
static void draw_next_preemption(void)
{
    uint64_t bits = random_next(&course.random);
    uint64_t half_lives = (uint64_t)__builtin_ctzll(bits | 1 << 12) << 16 | bits >> 48;
    features_alarm_after((half_lives * given.mean_gap * 2 / 3 >> 16) + 1);
}

static void begin(void)
{
    course.random.state = ~state.settings->seed;
    draw_next_preemption();
}

static bool is_spent(void)
{
    return ++course.decisions > MAX_DECISIONS || state.steps > MAX_STEERED_STEPS;
}

static unsigned pick_among(uint32_t candidates, unsigned resume_chance)
{
    uint32_t ready = candidates & ~course.suspended, resumable = candidates & course.suspended;
    bool resumes = resumable && (!ready || chance(resume_chance));
    unsigned next = random_member(&course.random, resumes ? resumable : ready);
    course.suspended &= ~(UINT32_C(1) << next);
    return next;
}

static unsigned pick(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    const struct fiber *me = state.current;
    uint32_t others = candidates & ~bit_of(me);
    *due = NEVER;
    bool alarmed = features_alarm_rang();
    if (alarmed)
        draw_next_preemption();
    if (!others || (course.following && !alarmed) || reason == SWITCH_YIELDED || is_spent())
        return next_in_circle(candidates, me->id);
    if (course.following && given.drops_list)
        choices_drop_list();
    course.following = false;
    if (reason != SWITCH_PREEMPTED)
        return pick_among(candidates, given.resume_at_call);
    if (alarmed) {
        unsigned next = pick_among(others, given.resume_at_preemption);
        course.suspended |= bit_of(me);
        return next;
    }
    return chance(given.switch_at_call) ? pick_among(candidates, given.resume_at_call) : me->id;
}

static unsigned choose(enum choice_kind kind, unsigned bound)
{
    if (course.following)
        return 0;
    unsigned value = strategy_choose_by_settings(kind, bound);
    return value && !is_spent() ? value : 0;
}

void steer(const struct steering *steering)
{
    static const struct strategy strategy = {
        .begin_overlap = begin, .pick = pick, .choose = choose, .hears_of_calls = true};
    strategy_override(steering ? &strategy : NULL);
    if (!steering)
        return;
    given = *steering;
    course.suspended = course.decisions = 0;
    course.following = given.follows_list;
}
