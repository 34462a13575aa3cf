/* Runs threads on one structure, from a common start, and counts what they get done. */
#ifndef BENCH_STRUCTURES_CREW_H
#define BENCH_STRUCTURES_CREW_H

#include "bench/structures/contender.h"

enum { CREW_MAX_THREADS = 20 };

/* Keys are drawn from twice the size, so half of all lookups hit. */
struct subject {
    const struct contender *contender;
    void *self;
    unsigned size;
    int64_t horizon; /* A heap's new keys lie above this, which rises with use. */
};

enum job {
    JOB_NONE,
    JOB_LOOKUP,
    JOB_UPDATE, /* Removes a key, or inserts it if it was absent; the size stays about the same. */
    JOB_MOSTLY_LOOKUP, /* One in ten is an update. */
    JOB_TRAVERSE,
    JOB_HOLD, /* Inserts a later key into a heap and takes the least, as an event queue does. */
};

struct team {
    enum job job;
    unsigned threads;
};

/* Filled with `size` random keys, the same ones for every contender. */
struct subject subject_new(const struct contender *contender, unsigned size);
void subject_free(struct subject *subject);

/* Sets each team's jobs a second. The second team may be empty. */
void crew_race(struct subject *subject, const struct team teams[2], double seconds,
               double rates[2]);

/* Shares out distinct keys for insertion into an empty structure. Returns the seconds from the
 * common start to the return of the last insert. */
double crew_fill(const struct contender *contender, unsigned keys, unsigned threads);

/* How long a write takes to reach the other core. On a virtual machine it changes as the host
 * moves the cores. */
double crew_crossing_seconds(void);

#endif
