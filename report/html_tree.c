/* The broken tree or heap as inline SVG: left to right in order, top to bottom by depth. */
#include "report/escape.h"
#include "report/html.h"

#include <string.h>

enum { LEVEL_HEIGHT = 58, NODE_HEIGHT = 28, CHARACTER_WIDTH = 8, PADDING = 14, MAX_LABEL = 24 };

struct canvas {
    const struct document *document;
    size_t pitch; /* Between two nodes that are neighbours in order. */
};

static const char *label_of(const struct document *document, const struct tree_node *node)
{
    return escape_to_line(document->view->arena, node->label, strlen(node->label), MAX_LABEL);
}

static size_t width_of(const struct document *document, const struct tree_node *node)
{
    size_t width = text_width(label_of(document, node)) * CHARACTER_WIDTH + PADDING;
    return width > NODE_HEIGHT ? width : NODE_HEIGHT;
}

static size_t widest(const struct document *document, const struct tree_node *node)
{
    size_t width = node ? width_of(document, node) : 0;
    for (int side = 0; node && side < TREE_SIDES; side++) {
        size_t below = widest(document, node->children[side]);
        width = below > width ? below : width;
    }
    return width;
}

static size_t x_of(const struct canvas *canvas, const struct tree_node *node)
{
    return (node->rank + 2) * canvas->pitch;
}

static size_t y_of(const struct tree_node *node)
{
    return node->depth * LEVEL_HEIGHT + NODE_HEIGHT;
}

static void draw_node(const struct canvas *canvas, const struct tree_node *node)
{
    FILE *out = canvas->document->out;
    size_t width = width_of(canvas->document, node);
    bool colored = strcmp(node->color, "red") == 0 || strcmp(node->color, "black") == 0;
    fprintf(out, "<g class=\"node %s%s\" transform=\"translate(%zu %zu)\"><title>",
            colored ? node->color : "", node->bad ? " bad" : "", x_of(canvas, node), y_of(node));
    escape_write_html(
        out, arena_format(canvas->document->view->arena, "%s %s", node->label, node->color));
    fprintf(out, "</title><rect x=\"-%zu\" y=\"-%d\" width=\"%zu\" height=\"%d\" rx=\"%d\"/><text>",
            width / 2, NODE_HEIGHT / 2, width, NODE_HEIGHT, NODE_HEIGHT / 2);
    escape_write_html(out, label_of(canvas->document, node));
    fprintf(out, "</text><text class=\"remark\" y=\"%d\">%s</text></g>\n", NODE_HEIGHT - 2,
            node->bad && !*node->remark ? "bad" : node->remark);
}

/* A node is drawn after its links, to cover their ends. */
static void draw_subtree(const struct canvas *canvas, const struct tree_node *node)
{
    for (int side = 0; side < TREE_SIDES; side++) {
        const struct tree_node *child = node->children[side];
        if (!child)
            continue;
        fprintf(canvas->document->out, "<path d=\"M%zu %zuL%zu %zu\"/>", x_of(canvas, node),
                y_of(node), x_of(canvas, child), y_of(child));
        draw_subtree(canvas, child);
    }
    draw_node(canvas, node);
}

void html_write_tree(const struct document *document, const struct tree *tree)
{
    /* Two nodes of one level have an ancestor between them, so half a node's width is enough. */
    struct canvas canvas = {document, widest(document, tree->root) / 2 + PADDING};
    fprintf(document->out,
            "<div class=\"wide\"><svg class=\"tree\" role=\"img\" aria-label=\"The structure\" "
            "width=\"%zu\" height=\"%zu\">\n",
            (tree->drawn + 3) * canvas.pitch, tree->levels * LEVEL_HEIGHT + PADDING);
    draw_subtree(&canvas, tree->root);
    fputs("</svg></div>\n", document->out);
}
