/* The two text forms of a tree. The tree may be as deep as it has keys, so neither recurses. */
#include "efrb_node.h"

#include <inttypes.h>
#include <stdlib.h>

/* An internal node is met three times, and a leaf only BEFORE. */
enum moment { BEFORE, BETWEEN, AFTER };

struct frame {
    const struct efrb_node *node;
    size_t number; /* In preorder. */
    enum moment moment;
};

/* `parent` is NULL at the root. */
typedef void print_fn(FILE *out, const struct frame *frame, const struct frame *parent);

struct path {
    struct frame *frames;
    size_t depth, room, nodes_met;
};

static bool push(struct path *path, const struct efrb_node *node)
{
    if (path->depth == path->room) {
        size_t room = 2 * path->room + 1;
        struct frame *frames = realloc(path->frames, room * sizeof *frames);
        if (!frames)
            return false;
        path->frames = frames;
        path->room = room;
    }
    path->frames[path->depth++] = (struct frame){node, path->nodes_met++, BEFORE};
    return true;
}

static bool walk(const struct efrb_bst *tree, FILE *out, print_fn *print)
{
    struct path path = {0};
    bool has_memory = push(&path, &tree->root->node);
    while (has_memory && path.depth) {
        struct frame *frame = &path.frames[path.depth - 1];
        print(out, frame, path.depth > 1 ? frame - 1 : NULL);
        if (frame->node->is_leaf || frame->moment == AFTER) {
            path.depth--;
        } else {
            enum efrb_side side = frame->moment++ == BEFORE ? EFRB_LEFT : EFRB_RIGHT;
            has_memory = push(&path, atomic_load(&efrb_as_internal(frame->node)->child[side]));
        }
    }
    free(path.frames);
    return has_memory;
}

static void print_key(FILE *out, const struct efrb_node *node)
{
    if (node->infinity)
        fprintf(out, "inf%d", node->infinity);
    else
        fprintf(out, "%" PRId64, node->key);
}

static void print_dot(FILE *out, const struct frame *frame, const struct frame *parent)
{
    if (frame->moment != BEFORE)
        return;
    fprintf(out, "    n%zu [shape=%s, label=\"", frame->number,
            frame->node->is_leaf ? "box" : "ellipse");
    print_key(out, frame->node);
    fputs("\"];\n", out);
    if (parent)
        fprintf(out, "    n%zu -> n%zu;\n", parent->number, frame->number);
}

static void print_ocaml(FILE *out, const struct frame *frame, const struct frame *parent)
{
    if (frame->moment == BEFORE) {
        fprintf(out, "%s%s (", parent ? ", " : "", frame->node->is_leaf ? "Leaf" : "Node");
        print_key(out, frame->node);
    }
    if (frame->node->is_leaf || frame->moment == AFTER)
        fputc(')', out);
}

static bool finish(FILE *out, const char *ending)
{
    fputs(ending, out);
    return fflush(out) == 0 && !ferror(out);
}

bool efrb_dump_dot(const struct efrb_bst *tree, FILE *out)
{
    fputs("digraph efrb_bst {\n    ordering=out;\n", out);
    return walk(tree, out, print_dot) && finish(out, "}\n");
}

bool efrb_dump_ocaml(const struct efrb_bst *tree, FILE *out)
{
    return walk(tree, out, print_ocaml) && finish(out, "\n");
}
