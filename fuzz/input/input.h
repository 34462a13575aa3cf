/* An input: a scenario, which says what the threads do, and a schedule, which says how they
 * interleave. docs/input-format.md gives the bytes. Every number here is part of that format. */
#ifndef FUZZ_INPUT_INPUT_H
#define FUZZ_INPUT_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    INPUT_VERSION = 1,
    MIN_THREADS = 2,
    MAX_THREADS = 8,
    MAX_THREAD_OPS = 64,
    MAX_PREFIX_OPS = 250,
    MAX_CHOICES = 4096,
    MAX_INPUT_SIZE = 32768, /* No encoding is longer; bytes beyond it are ignored. */
};

/* Fibers are numbered after the scenario's threads. */
enum { MAIN_FIBER = MAX_THREADS, RCU_FIBER, FIRST_SPAWNED_FIBER, MAX_FIBERS = 32 };

/* Raw bytes, which mean something only beside an adapter; see plan.h. */
struct input_op {
    uint8_t kind, first, second;
};

struct op_list {
    unsigned count;
    struct input_op ops[MAX_PREFIX_OPS];
};

struct scenario {
    unsigned threads;
    struct op_list prefix;
    struct op_list lists[MAX_THREADS];
};

enum choice_kind {
    CHOICE_SWITCH,   /* value: the fiber to run */
    CHOICE_SPURIOUS, /* 1: a weak compare-and-swap fails, or a wait ends unprompted */
    CHOICE_WAKE,     /* which waiter a signal wakes */
    CHOICE_REUSE,    /* n: malloc takes the n-th most recently freed block of its size */
    CHOICE_TIMEOUT,  /* 1: a short timed wait may expire while others can still run */
    CHOICE_KINDS,
};

/* One decision, addressed from the fiber that meets it, so that a change to one operation leaves
 * the other operations' decisions in place. Segment 0 is all before the fiber's first concurrent
 * operation, segment n its n-th, and the next one all that follows. `index` counts scheduling
 * points within the segment for a switch, and choices of the same kind otherwise. */
struct choice {
    uint8_t fiber, segment, kind, value;
    uint16_t index;
};

/* Decides whatever the list of choices leaves open. */
enum strategy_kind {
    STRATEGY_EXPLICIT,
    STRATEGY_UNIFORM,
    STRATEGY_PCT,
    STRATEGY_POS,
    STRATEGY_LOCKSTEP,
    STRATEGY_SUSPEND,
    STRATEGY_SUSPEND_AT_WRITES,
    STRATEGY_KINDS,
};

enum reuse_policy { REUSE_NEVER, REUSE_ALWAYS, REUSE_SOMETIMES, REUSE_POLICIES };

enum { PATIENCE_LEVELS = 4, SPURIOUS_LEVELS = 3, MAX_DEPTH = 15 };

struct settings {
    uint8_t strategy;
    uint8_t depth;    /* Each strategy's own parameter. */
    uint8_t patience; /* How long a loop runs before it counts as spinning. */
    uint8_t reuse;
    uint8_t spurious; /* 0 never, 1 seldom, 2 often */
    bool plain;       /* Plain shared accesses are scheduling points too. */
    uint16_t length;  /* The expected number of steps in the concurrent phase. */
    uint64_t seed;
};

struct schedule {
    struct settings settings;
    unsigned choice_count;
    struct choice choices[MAX_CHOICES]; /* As schedule_sort leaves them. */
};

struct input {
    struct scenario scenario;
    struct schedule schedule;
};

/* Every byte string is an input. */
void input_decode(struct input *input, const uint8_t *bytes, size_t size);

/* Returns the size. Decoding the bytes gives the same input again. */
size_t input_encode(const struct input *input, uint8_t bytes[MAX_INPUT_SIZE]);

/* The version that the bytes declare; 1 if they declare none. */
unsigned input_version(const uint8_t *bytes, size_t size);

/* These copy only the parts in use. */
void scenario_copy(struct scenario *to, const struct scenario *from);
void schedule_copy(struct schedule *to, const struct schedule *from);
void input_copy(struct input *to, const struct input *from);

/* Orders the choices by fiber, segment, kind and index. Of several at one address the last stays.
 */
void schedule_sort(struct schedule *schedule);

#endif
