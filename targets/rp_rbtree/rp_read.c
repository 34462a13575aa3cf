/* The readers. Each is one descent inside one read section.
 *
 * A node that a reader reaches was on its search path at some moment of the call, and a node that
 * has left the tree keeps the links it had then. Lookup, first and last are linearized at the last
 * moment at which the link that ended their descent was on that path.
 */
#include "rp_node.h"

static const struct rp_node *root_of(const struct rp_rbtree *tree)
{
    return rp_read_link(&tree->header.child[RP_LEFT]);
}

bool rp_lookup(const struct rp_rbtree *tree, int64_t key, int64_t *value)
{
    rp_start_read();
    const struct rp_node *node = root_of(tree);
    while (node && node->key != key)
        node = rp_read_link(&node->child[key > node->key]);
    if (node)
        *value = node->value;
    rp_end_read();
    return node != NULL;
}

static bool copy_entry(const struct rp_node *node, struct rp_entry *entry)
{
    if (node)
        *entry = (struct rp_entry){node->key, node->value};
    return node != NULL;
}

static bool outermost(const struct rp_rbtree *tree, enum rp_side side, struct rp_entry *entry)
{
    rp_start_read();
    const struct rp_node *last = NULL;
    for (const struct rp_node *node = root_of(tree); node; node = rp_read_link(&node->child[side]))
        last = node;
    bool found = copy_entry(last, entry);
    rp_end_read();
    return found;
}

bool rp_first(const struct rp_rbtree *tree, struct rp_entry *entry)
{
    return outermost(tree, RP_LEFT, entry);
}

bool rp_last(const struct rp_rbtree *tree, struct rp_entry *entry)
{
    return outermost(tree, RP_RIGHT, entry);
}

static bool lies_beyond(int64_t key, int64_t origin, enum rp_side side)
{
    return side == RP_RIGHT ? key > origin : key < origin;
}

/* Keeps the nearest candidate, not the latest: a node that has just moved up leads on to keys
 * beyond the ones that the reader passed on its way there. */
static bool neighbour(const struct rp_rbtree *tree, int64_t key, enum rp_side side,
                      struct rp_entry *entry)
{
    rp_start_read();
    const struct rp_node *nearest = NULL;
    for (const struct rp_node *node = root_of(tree); node;) {
        bool candidate = lies_beyond(node->key, key, side);
        if (candidate && (!nearest || lies_beyond(nearest->key, node->key, side)))
            nearest = node;
        node = rp_read_link(&node->child[candidate ? !side : side]);
    }
    bool found = copy_entry(nearest, entry);
    rp_end_read();
    return found;
}

bool rp_next(const struct rp_rbtree *tree, int64_t key, struct rp_entry *entry)
{
    return neighbour(tree, key, RP_RIGHT, entry);
}

bool rp_prev(const struct rp_rbtree *tree, int64_t key, struct rp_entry *entry)
{
    return neighbour(tree, key, RP_LEFT, entry);
}
