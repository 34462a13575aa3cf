/* The walk behind both suspending strategies and behind steering. A preempted fiber is put aside,
 * mostly until no other is left, while the others run whole operations in random order. That opens
 * the long windows that ABA and late reclamation need, which a uniform walk almost never does. */
#ifndef FUZZ_RUNTIME_SUSPENSION_H
#define FUZZ_RUNTIME_SUSPENSION_H

#include "fuzz/input/random.h"
#include "fuzz/runtime/scheduler.h"

struct suspension {
    struct random random;
    uint32_t suspended;
    /* Chances in sixteenths: that a fiber put aside is taken up again at a preemption, or between
     * operations; and of drawing anew between operations at all. */
    unsigned resume_at_preemption, resume_at_call, switch_at_call;
    /* While a fiber is put aside, the one that runs may be spared until its operation returns. A
     * loop that only the frozen fiber can end is then left to run, and shows as a hang. */
    bool may_spare, spares;
};

static inline void suspension_begin(struct suspension *walk, uint64_t seed, bool may_spare)
{
    static const uint8_t at_preemption[] = {0, 0, 4, 8}, at_call[] = {0, 0, 0, 2},
                         switches[] = {4, 8, 16, 8};
    walk->random.state = ~seed;
    uint64_t bits = random_next(&walk->random);
    walk->suspended = 0;
    walk->resume_at_preemption = at_preemption[bits % 4];
    walk->resume_at_call = at_call[bits / 4 % 4];
    walk->switch_at_call = switches[bits / 16 % 4];
    walk->may_spare = may_spare && bits / 64 % 2;
    walk->spares = false;
}

/* At least 1, and close to exponential: a geometric number of half-lives and a part of one. */
static inline uint64_t suspension_gap(struct suspension *walk, uint64_t total, unsigned preemptions)
{
    uint64_t bits = random_next(&walk->random);
    uint64_t half_lives = (uint64_t)__builtin_ctzll(bits | 1 << 12) << 16 | bits >> 48;
    return (half_lives * total * 2 / (3 * preemptions) >> 16) + 1;
}

/* Decides it for the fiber just picked. */
static inline bool suspension_spares(struct suspension *walk)
{
    walk->spares = walk->may_spare && walk->suspended && random_one_in(&walk->random, 3);
    return walk->spares;
}

static inline unsigned suspension_pick(struct suspension *walk, uint32_t candidates,
                                       enum switch_reason reason, bool preempts)
{
    const struct fiber *me = state.current;
    uint32_t others = candidates & ~bit_of(me);
    uint64_t bits = random_next(&walk->random);
    if (!others || (reason == SWITCH_PREEMPTED && !preempts && bits % 16 >= walk->switch_at_call))
        return me->id;
    if (preempts) {
        candidates = others;
        walk->suspended |= bit_of(me);
    }
    uint32_t ready = candidates & ~walk->suspended, resumable = candidates & walk->suspended;
    unsigned chance = preempts ? walk->resume_at_preemption : walk->resume_at_call;
    uint32_t wanted = bits / 16 % 16 < chance ? resumable : ready;
    unsigned next = member_by(bits, wanted ? wanted : candidates);
    walk->suspended &= ~(UINT32_C(1) << next);
    return next;
}

#endif
