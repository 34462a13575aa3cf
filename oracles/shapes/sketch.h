/* How the shape checks draw the picture of picture.h. */
#ifndef ORACLES_SHAPES_SKETCH_H
#define ORACLES_SHAPES_SKETCH_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SKETCH_LABEL_SIZE = 48,
    /* Of a large structure, only the part from this many levels above the bad node is drawn. */
    SKETCH_CONTEXT_LEVELS = 3,
};

/* Nodes are known by handles, of which 0 is "none". */
struct sketch_node {
    char label[SKETCH_LABEL_SIZE];
    const char *color; /* NULL, or a literal. */
    uintptr_t children[2];
};

struct sketch_subject {
    const void *structure;
    void (*describe)(const void *structure, uintptr_t handle, struct sketch_node *node);
    uintptr_t root, bad;
    uintptr_t above_bad; /* The ancestor SKETCH_CONTEXT_LEVELS above `bad`, or the root. */
};

/* The picture is always a tree: a link to a node that is already drawn ends in a stub. */
void sketch_draw(const struct sketch_subject *subject);

#endif
