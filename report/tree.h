/* The part of a report's "structure" that is worth drawing. The links may be in any state: that is
 * why it is being drawn. */
#ifndef REPORT_TREE_H
#define REPORT_TREE_H

#include "report/view.h"

enum { TREE_LEFT, TREE_RIGHT, TREE_SIDES };

struct tree_node {
    const char *label, *color;
    const char *remark; /* Why its children are not drawn; empty if they are. */
    bool bad;
    struct tree_node *children[TREE_SIDES];
    size_t depth, rank; /* `rank` counts the nodes to its left. */
};

struct tree {
    struct tree_node *root; /* NULL if there is nothing to draw. */
    size_t drawn, total, levels;
};

/* A large tree is cut down to a few levels around the bad node. */
struct tree tree_build(const struct view *view);

#endif
