/* Judges a history against a model: linearizability, and the traversal guarantees for the
 * operations that promise only those. */
#ifndef ORACLES_JUDGE_H
#define ORACLES_JUDGE_H

#include "oracles/model.h"
#include "oracles/verdict.h"

#include <jansson.h>

/* 0 stands for no limit. Past a limit the verdict is VERDICT_UNKNOWN. */
struct judge_limits {
    uint64_t steps; /* Of each general search; the one limit that repeats exactly. */
    double seconds;
    size_t memory_bytes;
    unsigned threads; /* 0 and 1: the calling thread alone, and no thread is started. */
};

/* Keeps its working memory between calls, so that judging a short history allocates nothing. */
struct judge;

/* `limits` may be NULL. NULL if memory runs out. */
struct judge *judge_new(const struct model *model, const struct judge_limits *limits);
void judge_free(struct judge *judge);

enum verdict judge_history(struct judge *judge, const struct history *history);

/* After VERDICT_UNKNOWN: a sentence that names the limit. */
const char *judge_why_unknown(const struct judge *judge);

/* For a history that judge_history rejected: a hash of what went wrong (which kinds of operation,
 * with which answers) that leaves keys, values, threads and times out. */
uint64_t judge_signature(struct judge *judge, const struct history *history);

/* For a history that judge_history rejected: sets "message", "culprit", "conflict", "order",
 * "state" and "expected" in `report`, as docs/report-format.md has them. An operation's id is its
 * index in the history. Appends to "notes". Of a long history, "order" and "state" cover only the
 * keys or values that the failure needs. */
void judge_explain(struct judge *judge, const struct history *history, json_t *report);

/* judge_history and judge_explain in one pass. For VERDICT_UNKNOWN, "message" names the limit. */
enum verdict judge_and_explain(struct judge *judge, const struct history *history, json_t *report);

/* One entry of a report's "operations", all but "phase". */
json_t *history_op_json(const struct model *model, const struct history *history, size_t index);

#endif
