/* What the IR step puts into a target's object, and the runtime relies on. The two are built and
 * installed together, so none of this outlives a release. */
#ifndef FUZZ_ABI_H
#define FUZZ_ABI_H

#include <stdint.h>

/* Numbered as the compiler's __ATOMIC_* constants and ThreadSanitizer number them. */
enum order {
    ORDER_RELAXED,
    ORDER_CONSUME,
    ORDER_ACQUIRE,
    ORDER_RELEASE,
    ORDER_ACQ_REL,
    ORDER_SEQ_CST
};

/* The last argument of every hook, a "tag", packs the site's number with these. */
enum {
    TAG_SITE_MASK = (1 << 24) - 1,
    TAG_ORDER_SHIFT = 24,
    TAG_FAILURE_ORDER_SHIFT = 27,
    TAG_ORDER_MASK = 7,
    TAG_WEAK = 1 << 30,
};

enum rmw_operation { RMW_EXCHANGE, RMW_ADD, RMW_SUB, RMW_AND, RMW_OR, RMW_XOR };

enum access_kind { ACCESS_LOAD, ACCESS_STORE, ACCESS_RMW };

/* Edges past this number share counters. */
enum { MAX_EDGES = 16384 };

/* A place in the source. Site 0 is "unknown". */
struct site {
    const char *file, *function;
    const char *callee; /* For a call that leaves the target; else NULL. */
    uint32_t line;
    uint32_t inlined_at; /* Another site, or 0. */
};

/* One of the target's static or thread-local variables. */
struct variable {
    const char *name;
    const void *address;
    uint64_t size;
};

extern const struct site linfuzz_sites[];
extern const struct variable linfuzz_variables[]; /* Ends with a NULL name. */
extern const uint32_t linfuzz_site_count, linfuzz_edge_count;
extern const uint32_t linfuzz_needs_fences; /* It has both fences and atomics that they order. */
extern const uint32_t linfuzz_calls_libraries;
extern void (*const linfuzz_constructors[])(void); /* Ends with NULL. */

/* The runtime defines these, and instrumented code uses them directly. */
extern uint8_t linfuzz_edges[MAX_EDGES];
extern uint32_t linfuzz_site;        /* The site of the latest hook or modelled call. */
extern uint8_t linfuzz_cas_spurious; /* The latest weak compare-and-swap failed for no reason. */
extern intptr_t linfuzz_tls_offset;  /* From a thread-local's template to this fiber's copy. */

#endif
