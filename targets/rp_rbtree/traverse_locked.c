/* The linearizable traversal of the paper's section 5.1. It shares a reader-writer lock with the
 * updates, and takes effect when it gets the lock. The other readers still take none. */
#include "rp_node.h"

bool rp_lock_init(struct rp_rbtree *tree)
{
    return pthread_rwlock_init(&tree->lock.rwlock, NULL) == 0;
}

void rp_lock_destroy(struct rp_rbtree *tree) { pthread_rwlock_destroy(&tree->lock.rwlock); }

void rp_write_lock(struct rp_rbtree *tree) { pthread_rwlock_wrlock(&tree->lock.rwlock); }

void rp_write_unlock(struct rp_rbtree *tree) { pthread_rwlock_unlock(&tree->lock.rwlock); }

static void visit_subtree(const struct rp_node *node, rp_visit_fn *visit, void *context)
{
    for (; node; node = rp_child(node, RP_RIGHT)) {
        visit_subtree(rp_child(node, RP_LEFT), visit, context);
        visit(context, node->key, node->value);
    }
}

void rp_traverse(struct rp_rbtree *tree, rp_visit_fn *visit, void *context)
{
    pthread_rwlock_rdlock(&tree->lock.rwlock);
    visit_subtree(rp_child(&tree->header, RP_LEFT), visit, context);
    pthread_rwlock_unlock(&tree->lock.rwlock);
}
