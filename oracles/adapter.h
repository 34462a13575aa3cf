/* The one place that knows which callback of an adapter an operation is. The fuzzer and the stress
 * runner both drive adapters through it. */
#ifndef ORACLES_ADAPTER_H
#define ORACLES_ADAPTER_H

#include "oracles/model.h"

/* NULL, or a sentence naming the missing or contradictory field. */
const char *adapter_fault(const struct linfuzz_adapter *adapter);

/* "set", "queue", "program": the word that `linfuzz new` takes. */
const char *adapter_kind_name(enum linfuzz_kind kind);

/* Not for a LINFUZZ_PROGRAM, which has none. */
struct model adapter_model(const struct linfuzz_adapter *adapter);

/* Every operation of the adapter's kind, offered or not, in the order that stored inputs rely on.
 * Returns how many. */
unsigned adapter_op_kinds(const struct linfuzz_adapter *adapter,
                          uint8_t kinds[LINFUZZ_MAX_OPERATIONS]);

bool adapter_offers(const struct linfuzz_adapter *adapter, unsigned kind);

/* The most threads that can have work, at most `wanted`. */
unsigned adapter_usable_threads(const struct linfuzz_adapter *adapter, unsigned wanted);

/* Whether `thread` of `threads` may call the operation. Producers are the first threads, consumers
 * the last, and a deque's owner is thread 0. */
bool adapter_permits(const struct linfuzz_adapter *adapter, unsigned kind, unsigned thread,
                     unsigned threads);

void adapter_key_range(const struct linfuzz_adapter *adapter, int64_t *min, int64_t *max);

/* The claimed bound on the operation's own steps, or 0. */
unsigned adapter_wait_free_steps(const struct linfuzz_adapter *adapter, unsigned kind);

/* Calls the operation that op->kind, op->key and op->value name, and sets op->ok and op->result.
 * A traversal reports to `visit` instead. */
void adapter_perform(const struct linfuzz_adapter *adapter, void *self, struct op *op,
                     linfuzz_visit_fn *visit, void *context);

#endif
