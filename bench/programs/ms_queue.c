/* A Michael-Scott queue on which three threads each enqueue, dequeue, enqueue and dequeue. Nodes
 * come from a fixed array and are never reused. bench/relacy/ms_queue.cpp is the same program. */
#include <linfuzz.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS = 3, ROUNDS = 2, NODES = THREADS * ROUNDS };

typedef struct node *_Atomic link_t;

struct node {
    link_t next;
    int value;
};

struct queue {
    link_t head, tail;
    struct node stub, nodes[NODES];
    int dequeued[THREADS];
};

static struct node *follow(link_t *link)
{
    return atomic_load_explicit(link, memory_order_acquire);
}

static bool swing(link_t *link, struct node *from, struct node *to)
{
    return atomic_compare_exchange_strong_explicit(link, &from, to, memory_order_acq_rel,
                                                   memory_order_acquire);
}

static void enqueue(struct queue *queue, struct node *node)
{
    for (;;) {
        struct node *tail = follow(&queue->tail), *next = follow(&tail->next);
        if (next) {
            swing(&queue->tail, tail, next);
        } else if (swing(&tail->next, NULL, node)) {
            swing(&queue->tail, tail, node);
            return;
        }
    }
}

/* 0 if the queue is empty. */
static int dequeue(struct queue *queue)
{
    for (;;) {
        struct node *head = follow(&queue->head), *tail = follow(&queue->tail);
        struct node *next = follow(&head->next);
        if (!next)
            return 0;
        if (head == tail)
            swing(&queue->tail, tail, next);
        else if (swing(&queue->head, head, next))
            return next->value;
    }
}

static void run(void *self, unsigned thread)
{
    struct queue *queue = self;
    for (unsigned round = 0; round < ROUNDS; round++) {
        unsigned index = thread * ROUNDS + round;
        queue->nodes[index].value = 1 << index;
        enqueue(queue, &queue->nodes[index]);
        queue->dequeued[thread] += dequeue(queue);
    }
}

static const char *check(void *self)
{
    struct queue *queue = self;
    int enqueued = 0, found = 0;
    for (unsigned i = 0; i < NODES; i++)
        enqueued += queue->nodes[i].value;
    for (unsigned thread = 0; thread < THREADS; thread++)
        found += queue->dequeued[thread];
    for (int value; (value = dequeue(queue));)
        found += value;
    return enqueued == found ? NULL : "the values dequeued are not those enqueued";
}

static void *create(void)
{
    struct queue *queue = calloc(1, sizeof *queue);
    atomic_init(&queue->head, &queue->stub);
    atomic_init(&queue->tail, &queue->stub);
    return queue;
}

LINFUZZ_PROGRAM(.name = "ms_queue", .create = create, .destroy = free, .check = check,
                .threads = THREADS, .run = run);
