/* The reduction rests on one fact. Call a step *movable* at a node if taking it there, ahead of
 * steps that it commutes with, never adds a preemption. That holds for
 *
 *   - the running fiber's step: the preemption merely comes one step later;
 *   - a step that ends by giving way: the switch after it is free;
 *   - any step, if there is no bound.
 *
 * So a schedule within the bound stays within it when a movable step is brought forward, and the
 * two classic reductions, each unsound under a bound, may be applied to movable steps alone:
 *
 *   - Races. A node whose first step is movable needs no other branch unless that step races with
 *     a later one somewhere below. For if another branch reached a conflicting step first, the same
 *     steps would fit the bound after the movable one too, and the race would show there. A node
 *     with a race tries every fiber, since the bound may allow only a detour to the racing step.
 *   - Sleep sets. Once a movable step has been explored, it sleeps in the node's later branches
 *     until a conflicting step has run.
 *
 * A step with choices inside it counts as the union of its variants. */
#include "fuzz/engine/explore/tree.h"

enum { MAX_BRANCHES = 2 * MOST_EXPLORED_STEPS };

/* For each fiber, how many nodes from the root it takes to hold all its steps that came before. */
struct clock {
    uint16_t reach[MAX_FIBERS];
};

/* One fiber's step at one node, over all its variants so far. */
struct branch {
    unsigned fiber;
    bool movable;
    struct footprint footprint;
};

struct node {
    uint32_t enabled, untried;
    unsigned running;
    unsigned first_branch, branch;
    bool needs_all_branches;
    unsigned fiber;
    struct clock clock;
    struct footprint footprint; /* Of the variant that is on the path. */
};

struct fork {
    unsigned depth; /* The steps begun before it. */
    unsigned value, bound;
};

static struct node nodes[MOST_EXPLORED_STEPS];
static struct fork forks[MOST_EXPLORED_STEPS];
static struct branch branches[MAX_BRANCHES];

static struct {
    struct schedule_bounds bounds;
    unsigned node_count, fork_count;
    enum tree_fault fault;
} path;

/* How far along the path the running execution is. */
static struct walk {
    unsigned depth, forks_passed;
    unsigned preemptions, rare_events;
    uint32_t asleep;
    uint16_t sleeping_branches[MAX_FIBERS];
    uint16_t last_depths[MAX_FIBERS]; /* Where each fiber's latest step ended; 0 for none. */
} walk;

static uint32_t bit(unsigned fiber) { return fiber == NO_FIBER ? 0 : UINT32_C(1) << fiber; }

void tree_begin(const struct schedule_bounds *bounds)
{
    path.bounds = *bounds;
    path.node_count = path.fork_count = 0;
    path.fault = TREE_SOUND;
    walk = (struct walk){0};
}

enum tree_fault tree_fault(void) { return path.fault; }

void tree_note_fault(enum tree_fault fault)
{
    if (!path.fault)
        path.fault = fault;
}

static bool is_repeating_path(void)
{
    return walk.depth < path.node_count || walk.forks_passed < path.fork_count;
}

/* The running fiber goes first, since its step is always movable. */
static void open_branch(struct node *node, unsigned index)
{
    bool stays = node->untried & bit(node->running);
    node->fiber = stays ? node->running : (unsigned)__builtin_ctz(node->untried);
    node->untried &= ~bit(node->fiber);
    node->branch = index;
    branches[index].fiber = node->fiber;
    branches[index].movable = true;
    footprint_clear(&branches[index].footprint);
}

static bool extend_path(uint32_t enabled, unsigned running)
{
    unsigned branch = path.node_count ? nodes[path.node_count - 1].branch + 1 : 0;
    if (is_repeating_path())
        tree_note_fault(TREE_DIVERGED);
    if (path.node_count == MOST_EXPLORED_STEPS || branch + MAX_FIBERS > MAX_BRANCHES)
        tree_note_fault(TREE_TOO_DEEP);
    if (path.fault || !(enabled & ~walk.asleep))
        return false;
    struct node *node = &nodes[path.node_count++];
    bool must_stay = running != NO_FIBER && walk.preemptions == path.bounds.preemptions;
    node->enabled = enabled;
    node->untried = must_stay ? bit(running) : enabled & ~walk.asleep;
    node->running = running;
    node->first_branch = branch;
    node->needs_all_branches = path.bounds.no_reduction;
    open_branch(node, branch);
    return true;
}

static void put_explored_branches_to_sleep(const struct node *node)
{
    for (unsigned index = node->first_branch; index < node->branch; index++) {
        if (branches[index].movable) {
            walk.asleep |= bit(branches[index].fiber);
            walk.sleeping_branches[branches[index].fiber] = (uint16_t)index;
        }
    }
}

unsigned tree_begin_step(uint32_t enabled, unsigned running)
{
    if (walk.depth == path.node_count && !extend_path(enabled, running))
        return NO_FIBER;
    const struct node *node = &nodes[walk.depth++];
    if (node->enabled != enabled || node->running != running) {
        tree_note_fault(TREE_DIVERGED);
        return NO_FIBER;
    }
    walk.preemptions += running != NO_FIBER && node->fiber != running;
    if (!path.bounds.no_reduction)
        put_explored_branches_to_sleep(node);
    return node->fiber;
}

static void join(struct clock *clock, const struct clock *other)
{
    for (unsigned fiber = 0; fiber < MAX_FIBERS; fiber++)
        if (other->reach[fiber] > clock->reach[fiber])
            clock->reach[fiber] = other->reach[fiber];
}

/* A race is a conflict with an earlier step that no third step lies between. Going backwards, the
 * clock already holds any step that has one. */
static void mark_races(struct node *last)
{
    unsigned previous = walk.last_depths[last->fiber];
    last->clock = previous ? nodes[previous - 1].clock : (struct clock){0};
    last->clock.reach[last->fiber] = (uint16_t)walk.depth;
    for (unsigned index = walk.depth - 1; index--;) {
        struct node *earlier = &nodes[index];
        if (index >= last->clock.reach[earlier->fiber] &&
            footprints_conflict(&earlier->footprint, &last->footprint)) {
            earlier->needs_all_branches = true;
            join(&last->clock, &earlier->clock);
        }
    }
}

static void learn_step(struct node *node, const struct footprint *footprint, enum step_end end)
{
    struct branch *branch = &branches[node->branch];
    footprint_copy(&node->footprint, footprint);
    node->footprint.everything |= end == STEP_ENDS_EXECUTION;
    footprint_merge(&branch->footprint, &node->footprint);
    branch->movable &= end == STEP_GIVES_WAY ||
                       (end == STEP_GOES_ON && (node->fiber == node->running ||
                                                path.bounds.preemptions == ANY_PREEMPTIONS));
    node->needs_all_branches |= !branch->movable;
    mark_races(node);
}

void tree_end_step(const struct footprint *footprint, enum step_end end)
{
    if (path.bounds.no_reduction)
        return;
    struct node *node = &nodes[walk.depth - 1];
    if (!is_repeating_path())
        learn_step(node, footprint, end);
    walk.last_depths[node->fiber] = (uint16_t)walk.depth;
    for (uint32_t rest = walk.asleep; rest; rest &= rest - 1) {
        const struct branch *sleeper = &branches[walk.sleeping_branches[__builtin_ctz(rest)]];
        if (footprints_conflict(&sleeper->footprint, &node->footprint))
            walk.asleep &= ~bit(sleeper->fiber);
    }
}

unsigned tree_choose(unsigned bound, bool is_rare)
{
    if (path.fault || (is_rare && walk.rare_events == path.bounds.rare_events))
        return 0;
    if (walk.forks_passed == MOST_EXPLORED_STEPS) {
        tree_note_fault(TREE_TOO_DEEP);
        return 0;
    }
    if (!is_repeating_path())
        forks[path.fork_count++] = (struct fork){.depth = walk.depth, .bound = bound};
    const struct fork *fork = &forks[walk.forks_passed++];
    if (walk.forks_passed > path.fork_count || fork->depth != walk.depth || fork->bound != bound) {
        tree_note_fault(TREE_DIVERGED);
        return 0;
    }
    walk.rare_events += is_rare && fork->value;
    return fork->value;
}

bool tree_advance(void)
{
    if (is_repeating_path())
        tree_note_fault(TREE_DIVERGED);
    walk = (struct walk){0};
    while (!path.fault && (path.node_count || path.fork_count)) {
        struct fork *fork = path.fork_count ? &forks[path.fork_count - 1] : NULL;
        if (fork && fork->depth == path.node_count) {
            if (++fork->value < fork->bound)
                return true;
            path.fork_count--;
            continue;
        }
        struct node *node = &nodes[path.node_count - 1];
        if (node->needs_all_branches && node->untried) {
            open_branch(node, node->branch + 1);
            return true;
        }
        path.node_count--;
    }
    return false;
}
