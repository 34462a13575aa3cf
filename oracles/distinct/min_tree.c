#include "oracles/distinct/min_tree.h"

int32_t *min_tree_start(struct min_tree *tree, size_t count, struct budget *budget)
{
    for (tree->leaves = 1; tree->leaves < count;)
        tree->leaves *= 2;
    tree->nodes = buffer_zeroed(&tree->buffer, budget, 2 * tree->leaves, sizeof *tree->nodes);
    if (!tree->nodes)
        return NULL;
    for (size_t i = count; i < tree->leaves; i++)
        tree->nodes[tree->leaves + i] = MIN_TREE_HIGH;
    return tree->nodes + tree->leaves;
}

/* Moves what both children share into the parent, and returns it. */
static int32_t lift(int32_t *nodes, size_t parent)
{
    int32_t *children = &nodes[2 * parent];
    int32_t least = children[0] < children[1] ? children[0] : children[1];
    children[0] -= least;
    children[1] -= least;
    nodes[parent] += least;
    return least;
}

void min_tree_finish(struct min_tree *tree)
{
    for (size_t parent = tree->leaves - 1; parent > 0; parent--)
        lift(tree->nodes, parent);
}

void min_tree_add(struct min_tree *tree, size_t first, size_t last, int32_t amount)
{
    int32_t *nodes = tree->nodes;
    size_t left = tree->leaves + first, right = tree->leaves + last;
    nodes[left] += amount;
    if (right != left)
        nodes[right] += amount;
    for (; left / 2 != right / 2; left /= 2, right /= 2) {
        if (left % 2 == 0)
            nodes[left + 1] += amount;
        if (right % 2 == 1)
            nodes[right - 1] += amount;
        lift(nodes, left / 2);
        lift(nodes, right / 2);
    }
    for (size_t parent = left / 2; parent > 0 && lift(nodes, parent);)
        parent /= 2;
}

size_t min_tree_find(const struct min_tree *tree, int32_t bound)
{
    const int32_t *nodes = tree->nodes;
    int64_t slack = (int64_t)bound - nodes[1];
    if (slack < 0)
        return MIN_TREE_NONE;
    size_t node = 1;
    while (node < tree->leaves) {
        node = 2 * node + (nodes[2 * node] > slack);
        slack -= nodes[node];
    }
    return node - tree->leaves;
}
