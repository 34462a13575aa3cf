#include "report/tree.h"

enum { MAX_WHOLE_TREE = 64, LEVELS_OF_A_PART = 5, LEVELS_ABOVE_BAD = 2 };

static const char *const side_keys[TREE_SIDES] = {"left", "right"};

struct builder {
    const struct view *view;
    struct tree tree;
    json_t *nodes, *parents, *drawn; /* Objects keyed by id. */
    const json_t *bad;
    size_t max_levels;
};

static const char *key_of(const struct builder *builder, const json_t *id)
{
    return view_text(builder->view, id, NAME_LIMIT);
}

static json_t *node_with_id(const struct builder *builder, const json_t *id)
{
    const char *key = key_of(builder, id);
    return *key ? json_object_get(builder->nodes, key) : NULL;
}

static void index_nodes(struct builder *builder, const json_t *nodes)
{
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        json_t *node = json_array_get(nodes, i);
        json_t *id = json_object_get(node, "id");
        json_object_set(builder->nodes, key_of(builder, id), node);
        for (int side = 0; side < TREE_SIDES; side++) {
            const char *child = key_of(builder, json_object_get(node, side_keys[side]));
            if (*child && id && !json_object_get(builder->parents, child))
                json_object_set(builder->parents, child, id);
        }
    }
}

static const json_t *ancestor_of(const struct builder *builder, const json_t *id)
{
    for (int level = 0; level < LEVELS_ABOVE_BAD; level++) {
        const json_t *parent = json_object_get(builder->parents, key_of(builder, id));
        if (parent)
            id = parent;
    }
    return id;
}

/* Each node is expanded once and the levels are bounded, so the recursion is too. */
static struct tree_node *draw(struct builder *builder, const json_t *id, size_t depth)
{
    const struct view *view = builder->view;
    const json_t *entry = node_with_id(builder, id);
    if (!entry)
        return NULL;
    struct tree_node *node = arena_array(view->arena, 1, sizeof *node);
    *node = (struct tree_node){
        .label = view_name_at(view, entry, "label"),
        .color = view_name_at(view, entry, "color"),
        .remark = "",
        .bad = json_equal(id, builder->bad),
        .depth = depth,
    };
    const json_t *left = json_object_get(entry, "left"), *right = json_object_get(entry, "right");
    if (json_object_get(builder->drawn, key_of(builder, id)))
        node->remark = "reached again";
    else if (depth + 1 == builder->max_levels &&
             (node_with_id(builder, left) || node_with_id(builder, right)))
        node->remark = "more below";
    json_object_set_new(builder->drawn, key_of(builder, id), json_true());
    if (depth + 1 > builder->tree.levels)
        builder->tree.levels = depth + 1;

    node->children[TREE_LEFT] = *node->remark ? NULL : draw(builder, left, depth + 1);
    node->rank = builder->tree.drawn++;
    node->children[TREE_RIGHT] = *node->remark ? NULL : draw(builder, right, depth + 1);
    return node;
}

struct tree tree_build(const struct view *view)
{
    const json_t *structure = json_object_get(view->report, "structure");
    const json_t *nodes = json_object_get(structure, "nodes");
    const json_t *root = json_object_get(structure, "root");
    struct builder builder = {
        .view = view,
        .tree.total = json_array_size(nodes),
        .nodes = json_object(),
        .parents = json_object(),
        .drawn = json_object(),
        .bad = json_object_get(structure, "bad"),
        .max_levels = MAX_WHOLE_TREE + 1,
    };
    index_nodes(&builder, nodes);
    if (builder.tree.total > MAX_WHOLE_TREE) {
        builder.max_levels = LEVELS_OF_A_PART;
        if (node_with_id(&builder, builder.bad))
            root = ancestor_of(&builder, builder.bad);
    }
    builder.tree.root = draw(&builder, root, 0);
    json_decref(builder.nodes);
    json_decref(builder.parents);
    json_decref(builder.drawn);
    return builder.tree;
}
