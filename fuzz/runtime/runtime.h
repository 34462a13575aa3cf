/* The runtime as the engines see it: run a plan under a schedule, and learn what happened.
 * An execution is a pure function of those two. */
#ifndef FUZZ_RUNTIME_RUNTIME_H
#define FUZZ_RUNTIME_RUNTIME_H

#include "fuzz/input/plan.h"
#include "oracles/judge.h"

enum execution_flag {
    WITH_FEATURES = 1,     /* See features.h. */
    WITH_TRACE = 2,        /* See trace.h. */
    WITH_SHORT_STALLS = 4, /* Give up on a hang early. Such a finding needs a full run to stand. */
    WITH_TRAP = 8,         /* Call linfuzz_failure() at the failure. */
};

enum { MAX_FRAMES = 32, MESSAGE_SIZE = 768 };

struct backtrace {
    unsigned count;
    uintptr_t addresses[MAX_FRAMES];
};

struct outcome {
    enum verdict verdict;
    enum finding_kind kind;
    bool checker_gave_up; /* The one cause of VERDICT_UNKNOWN after which a search goes on. */
    unsigned steps;       /* Of the concurrent phase. */
    uint64_t total_steps;
    /* The largest share of its wait-free bound that a preempted operation used, in 65536ths. */
    unsigned strain;

    /* The rest holds only when the verdict is not VERDICT_OK. */
    uint64_t cause, signature; /* The second is the first with the kind mixed in. */
    uint32_t site;
    char message[MESSAGE_SIZE];
    char consequence[MESSAGE_SIZE]; /* A traced run goes on after a race; this is what followed. */
    enum finding_kind consequence_kind;
    unsigned fiber;
    int op; /* The history's operation that was running, or -1. */
    const void *address;
    struct backtrace backtrace;
    /* For a data race: the other access, and how many steps the trace had by then. */
    struct {
        unsigned fiber;
        bool writes;
        uint64_t time;
    } rival;
};

static inline bool is_hang(enum finding_kind kind)
{
    return kind == FINDING_DEADLOCK || kind == FINDING_LIVELOCK || kind == FINDING_PROGRESS;
}

/* Exits with a message if the adapter is faulty or memory cannot be mapped. */
void runtime_init(void);

/* `beat` is then called again and again while an execution is stalled. */
void runtime_set_heartbeat(void (*beat)(void));

const struct vocabulary *runtime_vocabulary(void);
const char *runtime_sanitizer(void);

/* What is returned here and below stays valid until the next execution. */
const struct outcome *execute(const struct plan *plan, const struct schedule *schedule,
                              unsigned flags);

/* Writes the schedule just run as a list of choices with no strategy, which repeats it exactly.
 * Returns false, and copies the schedule as it was given, if the list would be too long. */
bool execution_schedule(struct schedule *schedule);

const struct history *execution_history(void);

/* The history's concurrent operations are those from `first` to just before `end`. */
void execution_concurrent_ops(size_t *first, size_t *end);

/* How many scheduling points the fiber passed in that segment. */
unsigned execution_segment_steps(unsigned id, unsigned segment);

struct judge *runtime_judge(void);

#endif
