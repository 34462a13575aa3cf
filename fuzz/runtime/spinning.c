/* Notices that the running fiber is waiting in a loop. */
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/waiting.h"

/* An odd stride meets every step of a short loop. */
enum { LOOK_STRIDE = 7, SAMPLES = 8, BUSY_FACTOR = 4, QUANTUM_FACTOR = 48, JITTER = 5 };

/* An operation that never gives way is looked at only to notice a stall. */
enum { CLAIMED_STRIDE = 101 };

/* How often an access may come round again, with no write between, before the fiber is parked. */
static const unsigned repeats_allowed[PATIENCE_LEVELS] = {2, 8, 64, 1024};

static struct {
    struct sample {
        const void *address;
        uint32_t site;
    } samples[SAMPLES];
    unsigned looks, repeats, idle_repeats;
    uint64_t writes;
} watch;

static bool seen_before(struct sample sample)
{
    bool seen = false;
    for (unsigned i = 0; i < SAMPLES && i < watch.looks; i++)
        seen |= watch.samples[i].address == sample.address && watch.samples[i].site == sample.site;
    watch.samples[watch.looks++ % SAMPLES] = sample;
    return seen;
}

static enum switch_reason park(const void *address)
{
    struct fiber *me = state.current;
    me->spins_on[0] = address;
    me->spins_on[1] = watch.samples[(watch.looks - 2) % SAMPLES].address;
    state.parked |= bit_of(me);
    state.observers |= OBSERVE_SPINNERS;
    return SWITCH_SPINNING;
}

enum switch_reason progress_look(const void *address)
{
    progress_timers.next_look = state.steps + LOOK_STRIDE;
    if (state.current->claim) {
        progress_check_step_bound();
        if (state.current->claim != CLAIM_WAIT_FREE)
            progress_timers.next_look = state.steps + CLAIMED_STRIDE;
        return SWITCH_PREEMPTED;
    }
    if (progress_is_stalled())
        return SWITCH_PREEMPTED;
    if (!progress_timers.looked)
        watch.looks = watch.repeats = watch.idle_repeats = 0;
    else if (watch.writes != state.writes)
        watch.idle_repeats = 0;
    bool idle = progress_timers.looked && watch.writes == state.writes;
    progress_timers.looked = true;
    watch.writes = state.writes;
    if (seen_before((struct sample){address, linfuzz_site})) {
        watch.repeats++;
        watch.idle_repeats += idle;
    }

    /* The jitter keeps a polling loop from always giving way at one place, say with a lock held. */
    unsigned allowed = repeats_allowed[state.settings->patience];
    bool spins = watch.idle_repeats >= allowed;
    if (!spins && watch.repeats < allowed * BUSY_FACTOR + state.steps % JITTER &&
        watch.looks < allowed * QUANTUM_FACTOR)
        return SWITCH_PREEMPTED;
    progress_timers.looked = false;
    waiting_expire_earliest(virtual_now() + SHORT_WAIT_NS);
    if (spins)
        return park(address);
    progress_unpark(state.parked);
    return SWITCH_YIELDED;
}

void progress_unpark(uint32_t set)
{
    state.parked &= ~set;
    if (!state.parked)
        state.observers &= ~(unsigned)OBSERVE_SPINNERS;
}

void progress_wake_spinners(const void *written)
{
    FOR_EACH_FIBER (fiber, state.parked) {
        if (fiber->spins_on[0] == written || fiber->spins_on[1] == written) {
            progress_unpark(bit_of(fiber));
            scheduler_make_runnable(bit_of(fiber));
        }
    }
}

/* A patient schedule ignores the hint, so that what follows a bounded back-off is reached too. */
void progress_yield(void)
{
    if (state.current->claim || state.settings->patience > 1) {
        scheduler_point(NULL);
        return;
    }
    progress_unpark(state.parked);
    scheduler_give_way(SWITCH_YIELDED);
}
