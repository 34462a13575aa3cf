/* Restores the red-black rules after an update. Readers ignore colours and parent pointers, so only
 * the restructures concern them. A restructure replaces nodes by copies: afterwards, nodes are
 * found again from the top that it returns. */
#include "rp_node.h"

static bool is_red(const struct rp_node *node) { return node && node->red; }

static void paint_family(struct rp_node *top, bool top_red, bool children_red)
{
    top->red = top_red;
    rp_child(top, RP_LEFT)->red = children_red;
    rp_child(top, RP_RIGHT)->red = children_red;
}

/* `node` and its parent are red, and its uncle is not. */
static void restructure_double_red(struct rp_rbtree *tree, struct rp_node *node)
{
    struct rp_node *parent = node->parent, *top = parent->parent;
    if (RP_SIDE_OF(parent) == RP_LEFT)
        top =
            RP_SIDE_OF(node) == RP_LEFT ? rp_diag(tree, top, RP_LEFT) : rp_zig(tree, top, RP_LEFT);
    else
        top = RP_SIDE_OF(node) == RP_RIGHT ? rp_diag(tree, top, RP_RIGHT)
                                           : rp_zig(tree, top, RP_RIGHT);
    paint_family(top, false, true);
}

void rp_balance_after_insert(struct rp_rbtree *tree, struct rp_node *node)
{
    while (node->parent->red) {
        struct rp_node *grandparent = node->parent->parent;
        if (!is_red(rp_child(grandparent, RP_LEFT)) || !is_red(rp_child(grandparent, RP_RIGHT))) {
            restructure_double_red(tree, node);
            break;
        }
        paint_family(grandparent, true, false);
        node = grandparent;
    }
    rp_child(&tree->header, RP_LEFT)->red = false;
}

/* Lifts a red sibling, which leaves the short subtree with a red parent and a black sibling.
 * Returns the new parent. */
static struct rp_node *lift_red_sibling(struct rp_rbtree *tree, struct rp_node *sibling)
{
    enum rp_side side = RP_SIDE_OF(sibling);
    struct rp_node *top = rp_diag(tree, sibling->parent, side);
    struct rp_node *parent = rp_child(top, !side);
    top->red = false;
    parent->red = true;
    return parent;
}

/* Both of these spend a red child of the black sibling on the missing black node. */
static void borrow_outer_nephew(struct rp_rbtree *tree, struct rp_node *sibling)
{
    bool top_red = sibling->parent->red;
    paint_family(rp_diag(tree, sibling->parent, RP_SIDE_OF(sibling)), top_red, false);
}

static void borrow_inner_nephew(struct rp_rbtree *tree, struct rp_node *sibling)
{
    bool top_red = sibling->parent->red;
    paint_family(rp_zig(tree, sibling->parent, RP_SIDE_OF(sibling)), top_red, false);
}

/* Shortens the sibling too. Returns the place of their parent, which is now the short one. */
static struct rp_place redden_sibling(struct rp_node *sibling)
{
    struct rp_node *parent = sibling->parent;
    sibling->red = true;
    return (struct rp_place){parent->parent, RP_SIDE_OF(parent)};
}

void rp_balance_after_remove(struct rp_rbtree *tree, struct rp_place place)
{
    while (place.parent != &tree->header && !is_red(rp_child(place.parent, place.side))) {
        enum rp_side far = place.side == RP_LEFT ? RP_RIGHT : RP_LEFT;
        struct rp_node *sibling = rp_child(place.parent, far);
        if (sibling->red) {
            place.parent = lift_red_sibling(tree, sibling);
        } else if (is_red(rp_child(sibling, far))) {
            borrow_outer_nephew(tree, sibling);
            return;
        } else if (is_red(rp_child(sibling, place.side))) {
            borrow_inner_nephew(tree, sibling);
            return;
        } else {
            place = redden_sibling(sibling);
        }
    }
    struct rp_node *short_top = rp_child(place.parent, place.side);
    if (short_top)
        short_top->red = false;
}
