/* A lock-free binary min-heap of int64_t values, after Rashmi Niyolia, "Novel Non-Blocking Approach
 * for a Concurrent Heap" (UNLV, 2016). README.md lists the repairs to the printed algorithm.
 *
 * Guarantees
 * - Insert, delete-min and find-min are linearizable and lock-free, as far as malloc and call_rcu
 *   are. None of them is wait-free. Every value is allowed, any number of times.
 * - "Full" means that every slot was taken at some instant during the call. An insert takes its
 *   slot before it takes effect, so a refusal may count values that no other call can see yet.
 *   Where no other insert overlaps it, a refusal is exact. A refused insert changes nothing.
 *
 * Conditions
 * - A thread calls urcu_memb_register_thread() before its first operation. Link with -lurcu-memb.
 * - An operation that cannot allocate memory aborts the process: it may be halfway through another
 *   thread's work, and has nobody to report to.
 */
#ifndef FLAG_HEAP_H
#define FLAG_HEAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FLAG_HEAP_MAX_CAPACITY ((size_t)1 << 30)

struct flag_heap;

/* NULL with errno EINVAL unless 1 <= capacity <= FLAG_HEAP_MAX_CAPACITY, or with ENOMEM. */
struct flag_heap *flag_heap_create(size_t capacity);

/* No operation may be in flight, and the caller must be outside any RCU read-side section. Waits
 * until all of the heap's memory has been freed. */
void flag_heap_destroy(struct flag_heap *heap);

/* False if the heap is full. */
bool flag_heap_insert(struct flag_heap *heap, int64_t value);

/* Both return false, and leave *value alone, if the heap is empty. */
bool flag_heap_delete_min(struct flag_heap *heap, int64_t *value);
bool flag_heap_find_min(struct flag_heap *heap, int64_t *value);

#endif
