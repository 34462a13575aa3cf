/* The updates of the paper's section 3, with the letters of its listings.
 *
 * A reader may stand on any node, so no node may lose a key from its subtree, other than a removed
 * one. A node that moves up only gains keys and is changed in place. One that moves down is copied,
 * and the original keeps its links for the readers that are on it. A key that moves up out of a
 * subtree stays there until those readers have left.
 */
#include "rp_node.h"

/* Listing 4. */
struct rp_node *rp_diag(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side)
{
    struct rp_node *c = top, *b = rp_child(c, side);
    rp_publish(b, !side, rp_copy(tree, c, side, rp_child(b, !side), rp_child(c, !side)));
    rp_publish(c->parent, RP_SIDE_OF(c), b);
    rp_retire(c);
    return b;
}

/* Listing 5. */
struct rp_node *rp_zig(struct rp_rbtree *tree, struct rp_node *top, enum rp_side side)
{
    struct rp_node *c = top, *a = rp_child(c, side), *b = rp_child(a, !side);
    rp_publish(b, side, rp_copy(tree, a, side, rp_child(a, side), rp_child(b, side)));
    rp_publish(b, !side, rp_copy(tree, c, side, rp_child(b, !side), rp_child(c, !side)));
    rp_publish(c->parent, RP_SIDE_OF(c), b);
    rp_retire(a);
    rp_retire(c);
    return b;
}

/* Listing 3: the successor `c` is the right child of `b`. */
static struct rp_place replace_by_child(struct rp_node *b, struct rp_node *c)
{
    c->red = b->red;
    rp_publish(c, RP_LEFT, rp_child(b, RP_LEFT));
    rp_publish(b->parent, RP_SIDE_OF(b), c); /* Linearization point. */
    rp_retire(b);
    return (struct rp_place){c, RP_RIGHT};
}

/* Listing 2. */
static struct rp_place replace_by_copy(struct rp_rbtree *tree, struct rp_node *b, struct rp_node *c)
{
    struct rp_node *copy = rp_copy(tree, c, RP_LEFT, rp_child(b, RP_LEFT), rp_child(b, RP_RIGHT));
    copy->red = b->red;
    rp_publish(b->parent, RP_SIDE_OF(b), copy); /* Linearization point. */
    rp_retire(b);

    /* Readers that passed `b` before the copy was there still need to find `c`. */
    rp_wait_for_readers();

    struct rp_node *e = c->parent;
    rp_publish(e, RP_LEFT, rp_child(c, RP_RIGHT));
    rp_retire(c);
    return (struct rp_place){e, RP_LEFT};
}

struct rp_place rp_remove_interior(struct rp_rbtree *tree, struct rp_node *node,
                                   struct rp_node *successor)
{
    return successor->parent == node ? replace_by_child(node, successor)
                                     : replace_by_copy(tree, node, successor);
}

size_t rp_interior_copies(const struct rp_node *node, const struct rp_node *successor)
{
    return successor->parent != node;
}
