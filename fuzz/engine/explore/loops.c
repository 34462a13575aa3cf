#include "fuzz/engine/explore/loops.h"

#include "fuzz/input/random.h"

#include <string.h>

enum {
    /* A prime, so that a polling loop does not always stop at one place, say with a lock held. */
    REPEATS_BEFORE_WAITING = 257,
    TABLE_SIZE = 1 << 17,
};

/* The steps and the points that each operation has been through, by their digests. */
static struct sighting {
    uint64_t digest, execution;
    unsigned step;
} table[TABLE_SIZE];

static uint64_t execution;

static struct {
    uint64_t step_digest;
    unsigned sightings;
    struct loop {
        unsigned steps;
        unsigned stale_steps; /* In a row, each the same as an earlier one. */
        unsigned repeats;     /* Points passed in a row as LOOP_REPEATING. */
    } loops[MAX_FIBERS];
} watch;

void loops_begin_execution(void)
{
    execution++;
    memset(&watch, 0, sizeof watch);
}

static uint64_t fold(uint64_t digest, uint64_t value) { return scramble(digest + value + 1); }

/* A plain access is announced before it happens, with no value. */
static uint64_t value_at(const struct access *access)
{
    uint64_t value = 0;
    memcpy(&value, access->address, access->size < sizeof value ? access->size : sizeof value);
    return value;
}

/* What a store replaces on a stack may be left from an earlier execution, so it must not count. */
void loops_note_access(const struct access *access)
{
    uint64_t value = access->action == ACTION_STORE ? access->after : access->before;
    if (access->action == ACTION_READ || access->action == ACTION_WRITE) {
        if ((uintptr_t)access->address - STACKS_BASE < MAX_FIBERS * FIBER_SPAN)
            return;
        value = value_at(access);
    }
    uint64_t place = (uintptr_t)access->address ^ (uint64_t)linfuzz_site << 44;
    watch.step_digest = fold(fold(watch.step_digest, place), value);
}

/* Returns the step at which the digest was last seen, or 0. A full table takes it for new. */
static unsigned sight(uint64_t digest, unsigned step)
{
    size_t index = digest % TABLE_SIZE;
    while (table[index].execution == execution && table[index].digest != digest)
        index = (index + 1) % TABLE_SIZE;
    unsigned last = table[index].execution == execution ? table[index].step : 0;
    if (last || watch.sightings++ < TABLE_SIZE / 2)
        table[index] = (struct sighting){digest, execution, step};
    return last;
}

enum loop_state loops_pass_point(void)
{
    const struct fiber *me = state.current;
    struct loop *loop = &watch.loops[me->id];
    uint64_t operation = fold(me->id, (uint64_t)me->segment << 8);
    uint64_t point = fold(fold(~operation, (uintptr_t)me->address), me->site);
    unsigned last = sight(fold(operation, watch.step_digest), ++loop->steps);
    bool point_is_known = sight(point, loop->steps);
    watch.step_digest = 0;

    unsigned round = loop->steps - last;
    loop->stale_steps = last ? loop->stale_steps + 1 : 0;
    if (loop->stale_steps <= round || !point_is_known) {
        loop->repeats = 0;
        return LOOP_NONE;
    }
    loop->repeats++;
    if (loop->repeats < REPEATS_BEFORE_WAITING || loop->repeats <= round)
        return LOOP_REPEATING;
    loop->repeats = 0;
    return LOOP_WAITING;
}
