/* A sequential model as the search runs it: a state that steps forward and back in place. */
#ifndef ORACLES_SEARCH_MACHINE_H
#define ORACLES_SEARCH_MACHINE_H

#include "oracles/model.h"
#include "oracles/search/bag.h"
#include "oracles/search/fingerprint.h"

#include <stdio.h>

struct answer {
    bool ok;
    int64_t result;
};

/* What `apply` leaves for `revert`. */
struct undo {
    int64_t value;
    bool present;
};

struct machine {
    const struct model *model;
    const struct machine_rules *rules;
    struct selection selection;
    struct budget *budget;
    fingerprint_t fingerprint; /* Of the state. */
    bool out_of_memory;        /* The state is then of no use. */

    /* Each model uses some of these. */
    struct bag bag;
    struct buffer items, journal;
    size_t head, tail;
    int64_t cell;
};

struct machine_rules {
    /* Sets up the first state. False if the memory is not to be had. */
    bool (*start)(struct machine *machine);
    /* What `op` would return now. A kind with no result gives back the operation's own. */
    struct answer (*answer)(struct machine *machine, const struct op *op);
    /* Makes the change, straight after `answer` said ok to the operation at this position of the
     * selection, which is no query. */
    struct undo (*apply)(struct machine *machine, uint32_t position);
    void (*revert)(struct machine *machine, const struct op *op, struct undo undo);
    /* Optional. True only if, wherever the two can run in a row with their recorded results, they
     * also can in the other order, and leave the same state. */
    bool (*commute)(const struct model *model, const struct op *a, const struct op *b);
    /* Prints the state, which the operations of `order` have led to. */
    void (*print)(const struct machine *machine, const struct selection *order, FILE *out);
};

extern const struct machine_rules map_rules, sequence_rules, pqueue_rules, custom_rules,
    register_rules, kv_rules, mutex_rules;

/* A printed state shows this many values at most. */
enum { PRINTED_VALUES = 32 };

#endif
