#include "oracles/shapes/picture.h"

#include "oracles/shapes/sketch.h"

#include <stdio.h>

enum {
    MOST_DRAWN = 63,
    MOST_WITH_STUBS = 2 * MOST_DRAWN + 1,
    NO_NODE = -1,
};

struct drawn_node {
    uintptr_t handle;
    struct sketch_node looks;
    int children[2];
};

/* Nodes stand in breadth-first order, so the root is the first. */
static struct {
    struct drawn_node nodes[MOST_WITH_STUBS];
    int count;
} picture;

static int bad_node;

static int first_with_handle(uintptr_t handle, int limit)
{
    for (int i = 0; i < limit; i++)
        if (picture.nodes[i].handle == handle)
            return i;
    return NO_NODE;
}

static int append(uintptr_t handle)
{
    if (!handle)
        return NO_NODE;
    picture.nodes[picture.count] =
        (struct drawn_node){.handle = handle, .children = {NO_NODE, NO_NODE}};
    return picture.count++;
}

/* Returns whether the bad node is in the picture. */
static bool draw_from(const struct sketch_subject *subject, uintptr_t top)
{
    picture.count = 0;
    bad_node = NO_NODE;
    append(top);
    for (int i = 0; i < picture.count; i++) {
        struct drawn_node *node = &picture.nodes[i];
        int original = first_with_handle(node->handle, i);
        if (i >= MOST_DRAWN) {
            snprintf(node->looks.label, SKETCH_LABEL_SIZE, "...");
        } else if (original != NO_NODE) {
            snprintf(node->looks.label, SKETCH_LABEL_SIZE, "%.40s again",
                     picture.nodes[original].looks.label);
        } else {
            subject->describe(subject->structure, node->handle, &node->looks);
            for (int side = 0; side < 2; side++)
                node->children[side] = append(node->looks.children[side]);
            if (node->handle == subject->bad)
                bad_node = i;
        }
    }
    return bad_node != NO_NODE;
}

void sketch_draw(const struct sketch_subject *subject)
{
    if (!draw_from(subject, subject->root) && subject->bad)
        draw_from(subject, subject->above_bad);
}

void shape_picture_reset(void) { picture.count = 0; }

static json_t *node_json(int index)
{
    static const char *const sides[] = {"left", "right"};
    const struct drawn_node *node = &picture.nodes[index];
    json_t *json = json_pack("{s:i, s:s, s:s*}", "id", index, "label", node->looks.label, "color",
                             node->looks.color);
    for (int side = 0; side < 2; side++)
        if (node->children[side] != NO_NODE)
            json_object_set_new(json, sides[side], json_integer(node->children[side]));
    return json;
}

json_t *shape_picture_json(void)
{
    if (picture.count == 0)
        return NULL;
    json_t *nodes = json_array();
    for (int i = 0; i < picture.count; i++)
        json_array_append_new(nodes, node_json(i));
    return json_pack("{s:o, s:i, s:o*}", "nodes", nodes, "root", 0, "bad",
                     bad_node == NO_NODE ? NULL : json_integer(bad_node));
}
