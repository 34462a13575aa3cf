/* Counts and fails the allocations of a program linked with $(COUNTED_HEAP). */
#ifndef TESTS_TREES_COUNTED_HEAP_H
#define TESTS_TREES_COUNTED_HEAP_H

long blocks_held(void);

/* Lets `count` more allocations succeed and fails the rest. A negative count lifts the limit. */
void limit_allocations(long count);

#endif
