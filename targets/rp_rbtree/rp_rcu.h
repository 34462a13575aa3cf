/* The paper's primitives, from one of two back ends. Each supplies:
 *
 *   rp_link                    a child pointer that readers follow
 *   rp_start_read, rp_end_read bound a read section; sections may nest
 *   rp_read_link               a reader's load, ordered before its use of the node
 *   rp_publish_link            a writer's store, ordered after its writes to the node
 *   rp_peek_link, rp_init_link a writer's load, and its store to a node that is still private
 *   rp_wait_for_readers        returns once every read section now open has ended
 *   rp_defer_free              frees a block after that, without waiting
 *   rp_drain                   returns once every deferred block is free
 *   rp_register_reader, rp_unregister_reader
 *
 * A deferred block comes from malloc and starts with a struct rp_deferred.
 */
#ifndef RP_RCU_H
#define RP_RCU_H

#ifdef RP_RBTREE_EPOCH
#include "rcu_epoch.h"
#else
#include "rcu_liburcu.h"
#endif

#endif
