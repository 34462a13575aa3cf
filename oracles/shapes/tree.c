/* The search-tree and red-black checks: one walk, without recursion.
 *
 * Each node is checked against the range of keys that its ancestors leave it. Ranges shrink on the
 * way down and those of siblings are disjoint, so a cycle or a shared node breaks the order, and
 * the walk ends on any graph without remembering where it has been.
 */
#include "linfuzz_shapes.h"
#include "oracles/shapes/sketch.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A key's place in the order: the sentinel's number times 2^64, plus the key. */
typedef __int128 place_t;

#define SENTINEL_SPACING ((place_t)1 << 64)
#define UNBOUNDED ((place_t)1 << 100)

/* A deeper path moves to the heap. */
enum { SHALLOW_LEVELS = 256 };

/* One node on the path from the root. */
struct level {
    place_t place, low, high; /* The node's own, and the range that its ancestors leave it. */
    const void *node;
    const void *children[2];
    size_t blacks; /* From the root to here, both included. */
    unsigned next_side;
    bool red;
};

struct walk {
    const struct linfuzz_tree *tree;
    struct level *path;
    size_t depth, room;
    size_t nodes, keys, height;
    size_t black_height; /* Of the first path to end. */
    bool black_height_known;
    bool colored;
    bool miscolored; /* The walk goes on after a fault of colour, to learn the height. */
};

struct label {
    char text[SKETCH_LABEL_SIZE];
};

static char message[384];

static const void *real_node(const struct linfuzz_tree *tree, const void *node)
{
    return node == tree->nil ? NULL : node;
}

static int sentinel_number(const struct linfuzz_tree *tree, const void *node)
{
    return tree->sentinel ? tree->sentinel(node) : 0;
}

static struct label label_of(const struct linfuzz_tree *tree, const void *node)
{
    struct label label;
    int sentinel = sentinel_number(tree, node);
    if (sentinel)
        snprintf(label.text, sizeof label.text, "%sinf%lld", sentinel < 0 ? "-" : "",
                 llabs(sentinel));
    else
        snprintf(label.text, sizeof label.text, "%" PRId64, tree->key(node));
    return label;
}

static void describe(const void *structure, uintptr_t handle, struct sketch_node *drawn)
{
    const struct linfuzz_tree *tree = structure;
    const void *node = (const void *)handle;
    memcpy(drawn->label, label_of(tree, node).text, sizeof drawn->label);
    if (tree->is_red)
        drawn->color = tree->is_red(node) ? "red" : "black";
    drawn->children[0] = (uintptr_t)real_node(tree, tree->left(node));
    drawn->children[1] = (uintptr_t)real_node(tree, tree->right(node));
}

static void draw(const struct walk *walk)
{
    struct sketch_subject subject = {.structure = walk->tree,
                                     .describe = describe,
                                     .root = (uintptr_t)real_node(walk->tree, walk->tree->root)};
    if (walk->depth) {
        size_t last = walk->depth - 1;
        size_t above = last > SKETCH_CONTEXT_LEVELS ? last - SKETCH_CONTEXT_LEVELS : 0;
        subject.bad = (uintptr_t)walk->path[last].node;
        subject.above_bad = (uintptr_t)walk->path[above].node;
    }
    sketch_draw(&subject);
}

/* Blames the last node of the path, or the whole tree if the path is empty. Returns false. */
__attribute__((cold, format(printf, 2, 3))) static bool fail(const struct walk *walk,
                                                             const char *format, ...)
{
    int length = walk->depth ? snprintf(message, sizeof message, "node %s ",
                                        label_of(walk->tree, walk->path[walk->depth - 1].node).text)
                             : snprintf(message, sizeof message, "the tree ");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + length, sizeof message - (size_t)length, format, arguments);
    va_end(arguments);
    draw(walk);
    return false;
}

/* The range of a child on `side` of a node at `place`, were there no other ancestor. */
static place_t bound_below(const struct linfuzz_tree *tree, place_t place, unsigned side)
{
    if (side == 0)
        return tree->layout == LINFUZZ_TREE_LEAF_ORIENTED_TIES_LEFT ? place : place - 1;
    return tree->layout == LINFUZZ_TREE_LEAF_ORIENTED ? place : place + 1;
}

/* A router on the edge of its range would leave no key for one of its subtrees, and the range of
 * the other would not shrink. */
static bool is_too_low(const struct linfuzz_tree *tree, const struct level *level)
{
    return level->place <
           level->low + (tree->layout == LINFUZZ_TREE_LEAF_ORIENTED && level->children[0]);
}

static bool is_too_high(const struct linfuzz_tree *tree, const struct level *level)
{
    return level->place > level->high - (tree->layout == LINFUZZ_TREE_LEAF_ORIENTED_TIES_LEFT &&
                                         level->children[0]);
}

__attribute__((cold)) static bool fail_order(const struct walk *walk)
{
    const struct level *level = &walk->path[walk->depth - 1];
    for (const struct level *above = walk->path; above < level; above++)
        if (above->node == level->node)
            return fail(walk, "is its own descendant: the tree has a cycle");

    unsigned side = is_too_low(walk->tree, level);
    const struct level *culprit = level - 1;
    while (culprit->next_side - 1 != side)
        culprit--;
    return fail(walk, "breaks key order: it is in the %s subtree of node %s",
                side ? "right" : "left", label_of(walk->tree, culprit->node).text);
}

static bool check_links(const struct walk *walk, const struct level *level)
{
    const struct linfuzz_tree *tree = walk->tree;
    if (tree->layout != LINFUZZ_TREE_INTERNAL && !level->children[0] != !level->children[1])
        return fail(walk, "has one child; in a leaf-oriented tree a node has two or none");
    if (!tree->parent)
        return true;
    /* A wrong parent may be freed memory, so it is not asked for its key. */
    const void *parent = real_node(tree, tree->parent(level->node));
    if (level == walk->path)
        return parent == real_node(tree, tree->root_parent) ||
               fail(walk, "has a wrong parent pointer: it is the root");
    return parent == level[-1].node ||
           fail(walk, "has a wrong parent pointer: its parent is node %s",
                label_of(tree, level[-1].node).text);
}

static bool check_color(struct walk *walk, struct level *level)
{
    bool is_root = level == walk->path;
    level->red = walk->tree->is_red(level->node);
    level->blacks = (is_root ? 0 : level[-1].blacks) + !level->red;
    if (level->red && is_root && !walk->tree->root_may_be_red)
        return fail(walk, "is a red root");
    if (level->red && !is_root && level[-1].red)
        return fail(walk, "is a red child of red node %s",
                    label_of(walk->tree, level[-1].node).text);
    if (level->children[0] && level->children[1])
        return true;
    if (!walk->black_height_known) {
        walk->black_height = level->blacks;
        walk->black_height_known = true;
    }
    return level->blacks == walk->black_height ||
           fail(walk, "breaks equal black heights: a path that ends there has %zu, another %zu",
                level->blacks, walk->black_height);
}

__attribute__((cold)) static void deepen(struct walk *walk)
{
    struct level *path = malloc(2 * walk->room * sizeof *path);
    if (!path) {
        fputs("linfuzz: out of memory while checking a tree\n", stderr);
        abort();
    }
    memcpy(path, walk->path, walk->room * sizeof *path);
    if (walk->room > SHALLOW_LEVELS)
        free(walk->path);
    walk->path = path;
    walk->room *= 2;
}

static bool enter(struct walk *walk, const void *node, place_t low, place_t high)
{
    const struct linfuzz_tree *tree = walk->tree;
    if (walk->depth == walk->room)
        deepen(walk);
    struct level *level = &walk->path[walk->depth++];
    int sentinel = sentinel_number(tree, node);
    level->node = node;
    level->place = sentinel ? sentinel * SENTINEL_SPACING : tree->key(node);
    level->children[0] = real_node(tree, tree->left(node));
    level->children[1] = real_node(tree, tree->right(node));
    level->next_side = 0;
    level->low = low;
    level->high = high;
    if (is_too_low(tree, level) || is_too_high(tree, level))
        return fail_order(walk);

    if (!check_links(walk, level))
        return false;
    const char *fault = tree->fault ? tree->fault(node) : NULL;
    if (fault)
        return fail(walk, "%s", fault);
    if (walk->colored && !walk->miscolored)
        walk->miscolored = !check_color(walk, level);

    walk->nodes++;
    walk->keys += !sentinel && (tree->layout == LINFUZZ_TREE_INTERNAL || !level->children[0]);
    if (walk->depth > walk->height)
        walk->height = walk->depth;
    return true;
}

static bool visit_all(struct walk *walk)
{
    const void *root = real_node(walk->tree, walk->tree->root);
    if (root && !enter(walk, root, -UNBOUNDED, UNBOUNDED))
        return false;
    while (walk->depth) {
        struct level *level = &walk->path[walk->depth - 1];
        if (level->next_side == 2) {
            walk->depth--;
            continue;
        }
        unsigned side = level->next_side++;
        if (!level->children[side])
            continue;
        place_t bound = bound_below(walk->tree, level->place, side);
        if (!enter(walk, level->children[side], side ? bound : level->low,
                   side ? level->high : bound))
            return false;
    }
    const size_t *size = walk->tree->size;
    return !size || *size == walk->keys ||
           fail(walk, "holds %zu keys, and its size is %zu", walk->keys, *size);
}

/* The rules of colour imply the height bound, so it can only break together with one of them. */
static void note_height(const struct walk *walk)
{
    size_t bound = walk->tree->root_may_be_red;
    for (unsigned __int128 square = (unsigned __int128)(walk->nodes + 1) * (walk->nodes + 1);
         square > 1; square /= 2)
        bound++;
    size_t length = strlen(message);
    if (walk->height > bound)
        snprintf(message + length, sizeof message - length,
                 "; the height of %zu exceeds the bound of %zu for %zu nodes", walk->height, bound,
                 walk->nodes);
}

static const char *check_tree(const struct linfuzz_tree *tree, bool colored)
{
    if (!tree->left || !tree->right || !tree->key)
        return "the adapter's struct linfuzz_tree needs .left, .right and .key";
    struct level shallow[SHALLOW_LEVELS];
    struct walk walk = {.tree = tree, .path = shallow, .room = SHALLOW_LEVELS, .colored = colored};
    bool well_formed = visit_all(&walk);
    if (walk.path != shallow)
        free(walk.path);
    if (well_formed && walk.miscolored)
        note_height(&walk);
    return well_formed && !walk.miscolored ? NULL : message;
}

const char *linfuzz_check_search_tree(const struct linfuzz_tree *tree)
{
    return check_tree(tree, false);
}

const char *linfuzz_check_red_black(const struct linfuzz_tree *tree)
{
    if (!tree->is_red)
        return "linfuzz_check_red_black needs .is_red in the adapter's struct linfuzz_tree";
    return check_tree(tree, true);
}
