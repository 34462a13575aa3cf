/* Feedback for the search: the edges that an execution took, and how its threads met.
 *
 * A feature is a number below FEATURE_COUNT, and those below MAX_EDGES are edges. The others stand
 * for: which store a load read from another thread, which store made a CAS fail, which operation
 * built on another one still in flight, which sites met at a switch, and whose block malloc took
 * again. */
#ifndef FUZZ_RUNTIME_FEATURES_H
#define FUZZ_RUNTIME_FEATURES_H

#include "fuzz/runtime/access.h"
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/scheduler.h"

enum { FEATURE_COUNT = 65536 };

/* For the engines. */

/* Whether the executions since the last call showed a feature never seen in this process. */
bool features_take_novelty(void);

/* Leaves the edges taken since then to be discovered by an execution that looks for features. */
void features_discard_edges(void);

/* The next execution lists all its features, new or not. */
void features_begin_list(void);
/* Returns how many; valid until the next list begins. */
unsigned features_end_list(const uint16_t **list);

unsigned features_seen(void);
unsigned features_edges_seen(void);

/* Whether a plain read has ever met what an operation in flight wrote atomically. In such code the
 * plain accesses are part of the protocol. */
bool features_saw_mixed_access(void);

/* Each access adds to the execution's rarity: more, the less often its feature has been met. */
uint64_t features_rarity(void);
/* How often the execution's rarest access has been met. */
uint32_t features_least_count(void);

/* For the runtime. */

/* The strategy is asked at the first point after this much more rarity. */
void features_alarm_after(uint64_t rarity);
bool features_alarm_rang(void);

void features_begin_execution(void);
void features_new_operation(struct fiber *fiber, uint8_t kind);
void features_access(enum action action, const void *address, uint64_t before, uint64_t after);
void features_plain_access(const void *address, bool writes);
void features_switch(const struct fiber *from, const struct fiber *to, enum switch_reason reason);
void features_reuse(const struct block *block);

#endif
