/* The guarantees of a traversal that is not atomic, for OP_TRAVERSE, OP_NEXT and OP_PREV:
 *
 * - keys are visited in order, and so at most once;
 * - a key that is present throughout is visited;
 * - a key that is absent throughout is not;
 * - a visited value is one that its key could have had during the traversal.
 *
 * `next` and `prev` are traversals that start past their argument and end at the first visit. A key
 * counts as changing, and may be visited or not, if an insert or remove of it that succeeded or
 * never answered overlaps the traversal. The structure starts empty. That the inserts and removes
 * are themselves linearizable is checked elsewhere, and should be checked first.
 */
#ifndef ORACLES_TRAVERSAL_H
#define ORACLES_TRAVERSAL_H

#include "oracles/history.h"
#include "oracles/verdict.h"

enum traversal_rule {
    TRAVERSAL_OUT_OF_ORDER,
    TRAVERSAL_REPEATED_KEY,
    TRAVERSAL_SKIPPED_KEY,
    TRAVERSAL_ABSENT_KEY,
    TRAVERSAL_WRONG_VALUE,
};

#define TRAVERSAL_NO_WITNESS SIZE_MAX

struct traversal_fault {
    enum traversal_rule rule;
    size_t culprit; /* The index of the traversal in the history. */
    size_t witness; /* That of the last update of `key` before it, or TRAVERSAL_NO_WITNESS. */
    int64_t key;
    int64_t detail; /* Out of order: the key before. Wrong value: the value. */
};

/* Keeps its working memory between calls, so that checking a short history allocates nothing. */
struct traversal_checker;

/* With `with_values` false, as for a set, visited values are ignored. NULL if memory runs out. */
struct traversal_checker *traversal_checker_new(bool with_values);
void traversal_checker_free(struct traversal_checker *checker);

/* Takes O(n log n) time in operations and visits. Sets `fault` if the verdict is VERDICT_FINDING;
 * VERDICT_UNKNOWN means that memory ran out. */
enum verdict traversal_check(struct traversal_checker *checker, const struct history *history,
                             struct traversal_fault *fault);

/* Writes one sentence, such as "next(1) skipped key 2, which was present throughout". */
void traversal_describe(const struct history *history, const struct traversal_fault *fault,
                        char *text, size_t size);

#endif
