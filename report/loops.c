#include "report/loops.h"

#include <string.h>

enum { MAX_PERIOD = 256, MIN_ROUNDS = 3 };

struct trail *trails_of(const struct view *view)
{
    struct trail *trails = arena_array(view->arena, view->thread_count, sizeof *trails);
    for (size_t i = 0; i < view->event_count; i++)
        trails[view->events[i].thread->index].count += view->events[i].type == EVENT_STEP;
    for (size_t i = 0; i < view->thread_count; i++) {
        trails[i].steps = arena_array(view->arena, trails[i].count, sizeof *trails[i].steps);
        trails[i].count = 0;
    }
    for (size_t i = 0; i < view->event_count; i++) {
        struct trail *trail = &trails[view->events[i].thread->index];
        if (view->events[i].type == EVENT_STEP)
            trail->steps[trail->count++] = &view->events[i];
    }
    return trails;
}

static bool alike(const struct trail *trail, size_t first, size_t second)
{
    const struct event *a = trail->steps[first], *b = trail->steps[second];
    return a->place == b->place && a->operation == b->operation &&
           strcmp(a->action, b->action) == 0;
}

struct loop loop_at(const struct trail *trail, size_t start)
{
    struct loop best = {start, 0, 0};
    size_t left = trail->count - start;
    for (size_t period = 1; period <= MAX_PERIOD && period * MIN_ROUNDS <= left; period++) {
        /* A multiple of a loop's period finds the same loop again. */
        if (best.length >= 2 * period && period % best.period == 0)
            continue;
        size_t length = period;
        while (length < left && alike(trail, start + length, start + length - period))
            length++;
        if (length >= period * MIN_ROUNDS && length > best.length)
            best = (struct loop){start, period, length};
    }
    return best;
}

struct loop loop_at_end(const struct trail *trail)
{
    struct loop best = {0};
    size_t count = trail->count;
    for (size_t period = 1; period <= MAX_PERIOD && period * 2 <= count; period++) {
        size_t length = period;
        while (length < count && alike(trail, count - length - 1, count - length - 1 + period))
            length++;
        if (length >= period * 2 && length > best.length)
            best = (struct loop){count - length, period, length};
    }
    return best;
}

size_t loop_entry(const struct trail *trail, struct loop loop)
{
    for (size_t earlier = 0; earlier < loop.start; earlier++)
        for (size_t i = 0; i < loop.period; i++)
            if (alike(trail, earlier, loop.start + i))
                return i;
    return 0;
}
