/* The updates that go with the O(N) traversal of the paper's section 5.3.
 *
 * Each copies every node whose subtree would gain or lose a key other than the removed one, and
 * publishes the result with one store. The originals keep their links, so nobody waits for readers.
 * traverse_linear.c has the argument that rests on this.
 */
#include "rp_node.h"

struct rp_node *rp_diag(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side)
{
    struct rp_node *child = rp_child(top, side);
    struct rp_node *lowered =
        rp_copy(tree, top, side, rp_child(child, !side), rp_child(top, !side));
    struct rp_node *lifted = rp_copy(tree, child, side, rp_child(child, side), lowered);
    rp_publish(top->parent, RP_SIDE_OF(top), lifted);
    rp_retire(child);
    rp_retire(top);
    return lifted;
}

struct rp_node *rp_zig(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side)
{
    struct rp_node *child = rp_child(top, side), *inner = rp_child(child, !side);
    struct rp_node *near = rp_copy(tree, child, side, rp_child(child, side), rp_child(inner, side));
    struct rp_node *far = rp_copy(tree, top, side, rp_child(inner, !side), rp_child(top, !side));
    struct rp_node *lifted = rp_copy(tree, inner, side, near, far);
    rp_publish(top->parent, RP_SIDE_OF(top), lifted);
    rp_retire(inner);
    rp_retire(child);
    rp_retire(top);
    return lifted;
}

/* Copies the whole path from the successor up to `node`. */
struct rp_place rp_remove_interior(struct rp_rbtree *tree, struct rp_node *node,
                                   struct rp_node *successor)
{
    struct rp_node *right = rp_child(successor, RP_RIGHT), *lowest_copy = NULL;
    for (struct rp_node *above = successor->parent; above != node; above = above->parent) {
        right = rp_copy(tree, above, RP_LEFT, right, rp_child(above, RP_RIGHT));
        if (!lowest_copy)
            lowest_copy = right;
    }
    struct rp_node *top = rp_copy(tree, successor, RP_LEFT, rp_child(node, RP_LEFT), right);
    top->red = node->red;
    rp_publish(node->parent, RP_SIDE_OF(node), top); /* Linearization point. */

    for (struct rp_node *old = successor; old != node;) {
        struct rp_node *above = old->parent;
        rp_retire(old);
        old = above;
    }
    rp_retire(node);
    return lowest_copy ? (struct rp_place){lowest_copy, RP_LEFT} : (struct rp_place){top, RP_RIGHT};
}

size_t rp_interior_copies(const struct rp_node *node, const struct rp_node *successor)
{
    size_t copies = 0;
    for (; successor != node; successor = successor->parent)
        copies++;
    return copies;
}
