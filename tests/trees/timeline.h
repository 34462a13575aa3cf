/* A back end for rp_rbtree that tries a reader against every interleaving with some updates.
 *
 * The updates run first, and their stores to links are logged. The reader then runs again and
 * again, and before each of its loads the links are wound to some moment of that log, never an
 * earlier one than before. Compile the tree with `-include` of this file.
 */
#ifndef TESTS_TREES_TIMELINE_H
#define TESTS_TREES_TIMELINE_H

#define RP_RCU_H /* Stands in for that header. */

#include <stdbool.h>

typedef struct rp_node *rp_link;

struct rp_deferred {
    struct rp_deferred *next;
};

static inline void rp_register_reader(void) {}
static inline void rp_unregister_reader(void) {}
static inline struct rp_node *rp_peek_link(const rp_link *link) { return *link; }
static inline void rp_init_link(rp_link *link, struct rp_node *node) { *link = node; }

void rp_start_read(void);
void rp_end_read(void);
struct rp_node *rp_read_link(const rp_link *link);
void rp_publish_link(rp_link *link, struct rp_node *node);
void rp_wait_for_readers(void);
void rp_defer_free(struct rp_deferred *block);
void rp_drain(void);

/* Starts a new log. */
void timeline_record(void);

/* How many stores of the log the links show. */
unsigned timeline_now(void);

struct exploration {
    void (*reader)(void *context);
    void *context;
    unsigned interruptions; /* The most times that the writer runs between two loads. */
    bool ignore_waits;      /* Lets the writer go on without waiting for the reader. */
    void (*on_load)(const rp_link *link);
};

/* Leaves the links as the updates left them. */
void timeline_explore(const struct exploration *exploration);

#endif
