/* A ring for one producer and one consumer that frees a slot before reading it.
 * Expect: linearizability
 */
#include "closed.h"

enum { CAPACITY = 2 };

static _Atomic int64_t slots[CAPACITY];
static atomic_uint head, tail;

static bool enqueue(void *self, int64_t value)
{
    (void)self;
    if (tail - head == CAPACITY)
        return false;
    slots[tail % CAPACITY] = value;
    tail++;
    return true;
}

static bool dequeue(void *self, int64_t *value)
{
    (void)self;
    unsigned at = head;
    if (at == tail)
        return false;
    if (FAULTY)
        head = at + 1;
    *value = slots[at % CAPACITY];
    head = at + 1;
    return true;
}

LINFUZZ_QUEUE(.name = "ring", .create = create_nothing, .enqueue = enqueue, .dequeue = dequeue,
              .capacity = CAPACITY, .producers = 1, .consumers = 1);
