/* The O(N log N) traversal of the paper's section 5.2. Each step is a read section of its own, so
 * an update waits for one step at most. */
#include "rp_rbtree.h"

void rp_traverse(struct rp_rbtree *tree, rp_visit_fn *visit, void *context)
{
    struct rp_entry entry;
    bool found = rp_first(tree, &entry);
    while (found) {
        visit(context, entry.key, entry.value);
        found = rp_next(tree, entry.key, &entry);
    }
}
