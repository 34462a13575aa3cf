/* One adapter for every variant. targets.list gives the variant's name, and the field that says
 * how its traversal is judged. */
#include "rp_node.h"

#include <assert.h>
#include <linfuzz.h>

#ifndef VARIANT
#define VARIANT rp_rbtree
#endif
#ifndef TRAVERSAL
#define TRAVERSAL traverse
#endif

#define QUOTE(word) #word
#define QUOTE_VALUE(macro) QUOTE(macro)

static void *create(void) { return rp_new(); }
static void destroy(void *tree) { rp_free(tree); }

static void thread_enter(void *tree, unsigned thread)
{
    (void)tree, (void)thread;
    rp_thread_enter();
}

static void thread_leave(void *tree, unsigned thread)
{
    (void)tree, (void)thread;
    rp_thread_leave();
}

static bool changed(enum rp_result result)
{
    assert(result != RP_NO_MEMORY);
    return result == RP_CHANGED;
}

static bool insert(void *tree, int64_t key, int64_t value)
{
    return changed(rp_insert(tree, key, value));
}

static bool remove_key(void *tree, int64_t key) { return changed(rp_remove(tree, key)); }
static bool lookup(void *tree, int64_t key, int64_t *value) { return rp_lookup(tree, key, value); }

static bool give_key(bool found, const struct rp_entry *entry, int64_t *key)
{
    if (found)
        *key = entry->key;
    return found;
}

static bool first(void *tree, int64_t *key)
{
    struct rp_entry entry;
    return give_key(rp_first(tree, &entry), &entry, key);
}

static bool last(void *tree, int64_t *key)
{
    struct rp_entry entry;
    return give_key(rp_last(tree, &entry), &entry, key);
}

static bool next(void *tree, int64_t key, int64_t *above)
{
    struct rp_entry entry;
    return give_key(rp_next(tree, key, &entry), &entry, above);
}

static bool prev(void *tree, int64_t key, int64_t *below)
{
    struct rp_entry entry;
    return give_key(rp_prev(tree, key, &entry), &entry, below);
}

static void visit_all(void *tree, linfuzz_visit_fn *visit, void *context)
{
    rp_traverse(tree, visit, context);
}

static const void *left_of(const void *node) { return rp_child(node, RP_LEFT); }
static const void *right_of(const void *node) { return rp_child(node, RP_RIGHT); }
static const void *parent_of(const void *node) { return ((const struct rp_node *)node)->parent; }
static int64_t key_of(const void *node) { return ((const struct rp_node *)node)->key; }
static bool is_red(const void *node) { return ((const struct rp_node *)node)->red; }

static const char *check(void *self)
{
    const struct rp_rbtree *tree = self;
    return linfuzz_check_red_black(&(struct linfuzz_tree){
        .root = rp_child(&tree->header, RP_LEFT),
        .root_parent = &tree->header,
        .left = left_of,
        .right = right_of,
        .parent = parent_of,
        .key = key_of,
        .is_red = is_red,
    });
}

/* Readers never wait or retry, which this bound checks. They are not wait-free, though: each
 * concurrent update can add to a reader's path. The bound leaves room for a scenario's most. */
enum { READER_STEPS = 2048 };

LINFUZZ_MAP(.name = QUOTE_VALUE(VARIANT), .create = create, .destroy = destroy,
            .thread_enter = thread_enter, .thread_leave = thread_leave, .check = check,
            .insert = insert, .remove = remove_key, .lookup = lookup, .first = first, .last = last,
            .next = next, .prev = prev, .TRAVERSAL = visit_all, .key_min = INT64_MIN,
            .key_max = INT64_MAX,
            .wait_free = {{"lookup", READER_STEPS},
                          {"first", READER_STEPS},
                          {"last", READER_STEPS},
                          {"next", READER_STEPS},
                          {"prev", READER_STEPS}});
