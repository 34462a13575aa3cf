/* The writers' lock of the variants whose traversals take none. */
#include "rp_node.h"

bool rp_lock_init(struct rp_rbtree *tree)
{
    return pthread_mutex_init(&tree->lock.mutex, NULL) == 0;
}

void rp_lock_destroy(struct rp_rbtree *tree) { pthread_mutex_destroy(&tree->lock.mutex); }

void rp_write_lock(struct rp_rbtree *tree) { pthread_mutex_lock(&tree->lock.mutex); }

void rp_write_unlock(struct rp_rbtree *tree) { pthread_mutex_unlock(&tree->lock.mutex); }
