/* An array of numbers with two logarithmic operations: add to a range, and find the first number
 * that is at most a bound. Each node holds its least number minus its parent's. */
#ifndef ORACLES_DISTINCT_MIN_TREE_H
#define ORACLES_DISTINCT_MIN_TREE_H

#include "oracles/budget.h"

#include <stdint.h>

/* Above any number that a search asks for; the padding of the array holds it. */
#define MIN_TREE_HIGH (INT32_C(1) << 30)
#define MIN_TREE_NONE SIZE_MAX

struct min_tree {
    int32_t *nodes;
    size_t leaves;
    struct buffer buffer;
};

/* Returns `count` zeros, which the caller fills in before min_tree_finish. NULL if the memory is
 * not to be had. */
int32_t *min_tree_start(struct min_tree *tree, size_t count, struct budget *budget);
void min_tree_finish(struct min_tree *tree);

void min_tree_add(struct min_tree *tree, size_t first, size_t last, int32_t amount);
size_t min_tree_find(const struct min_tree *tree, int32_t bound);

#endif
