#include "fuzz/runtime/steering.h"

#include "fuzz/runtime/choices.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/strategy.h"
#include "fuzz/runtime/suspension.h"

/* Past these it makes only default choices, so that a list can always hold what it did. */
enum { MAX_DECISIONS = MAX_CHOICES / 4, MAX_STEERED_STEPS = 30000 };

static struct steering given;
static struct suspension walk;
static unsigned decisions;

static void set_alarm(void)
{
    features_alarm_after(suspension_gap(&walk, given.rarity, given.preemptions));
}

static void begin(void)
{
    suspension_begin(&walk, state.settings->seed, given.may_spare);
    set_alarm();
}

static bool is_spent(void)
{
    return ++decisions > MAX_DECISIONS || state.steps > MAX_STEERED_STEPS;
}

static unsigned pick(uint32_t candidates, enum switch_reason reason, uint64_t *due)
{
    *due = NEVER;
    bool preempts = features_alarm_rang();
    if (preempts || walk.spares)
        set_alarm();
    walk.spares = false;
    if ((given.follows_list && !preempts) || reason == SWITCH_YIELDED || is_spent())
        return next_in_circle(candidates, state.current->id);
    if (given.follows_list && given.drops_list)
        choices_drop_list();
    given.follows_list = false;
    unsigned next = suspension_pick(&walk, candidates, reason, preempts);
    if (suspension_spares(&walk))
        features_alarm_after(NEVER / 2);
    return next;
}

static unsigned choose(enum choice_kind kind, unsigned bound)
{
    unsigned value = given.follows_list ? 0 : strategy_choose_by_settings(kind, bound);
    return value && !is_spent() ? value : 0;
}

void steer(const struct steering *steering)
{
    static const struct strategy strategy = {
        .begin_overlap = begin, .pick = pick, .choose = choose, .hears_of_calls = true};
    strategy_override(steering ? &strategy : NULL);
    if (steering)
        given = *steering;
    decisions = 0;
}
