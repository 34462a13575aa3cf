/* The O(N) relativistic traversal of the paper's section 5.3: an in-order walk inside one read
 * section. It needs the updates of reshape_copying.c.
 *
 * Take a key S that is present throughout. Those updates never add S to the subtree of a node or
 * take it out: they copy the node instead, and the original keeps its links. So for the whole walk,
 * each link that it can follow leads only to keys below S, only to keys above S, or to a subtree
 * with S in it, whenever the link is read. The walk therefore meets S, and before S only keys below
 * it. Keys that change meanwhile can be met twice or out of order, because a subtree takes over the
 * range of a removed neighbour. Passing over every key that is not above the last one visited
 * mends that, and cannot drop S.
 */
#include "rp_node.h"

/* Deep enough for 2^32 keys at rest. Updates can lengthen a path while it is walked, though. */
#ifndef RP_WALK_DEPTH
#define RP_WALK_DEPTH 64
#endif

struct walk {
    const struct rp_node *waiting[RP_WALK_DEPTH]; /* For their left subtrees to be visited. */
    size_t depth;
    bool overflowed; /* Waiting nodes were forgotten, and must be found again from the root. */
    bool has_visited;
    int64_t last_key;
};

static bool is_ahead(const struct walk *walk, const struct rp_node *node)
{
    return !walk->has_visited || node->key > walk->last_key;
}

static void descend(struct walk *walk, const rp_link *link)
{
    for (const struct rp_node *node = rp_read_link(link); node; node = rp_read_link(link)) {
        if (!is_ahead(walk, node)) {
            link = &node->child[RP_RIGHT];
            continue;
        }
        if (walk->depth == RP_WALK_DEPTH) {
            walk->depth = 0;
            walk->overflowed = true;
        }
        walk->waiting[walk->depth++] = node;
        link = &node->child[RP_LEFT];
    }
}

void rp_traverse(struct rp_rbtree *tree, rp_visit_fn *visit, void *context)
{
    struct walk walk = {0};
    rp_start_read();
    do {
        walk.overflowed = false;
        descend(&walk, &tree->header.child[RP_LEFT]);
        while (walk.depth) {
            const struct rp_node *node = walk.waiting[--walk.depth];
            if (is_ahead(&walk, node)) {
                walk.has_visited = true;
                walk.last_key = node->key;
                visit(context, node->key, node->value);
            }
            descend(&walk, &node->child[RP_RIGHT]);
        }
    } while (walk.overflowed);
    rp_end_read();
}
