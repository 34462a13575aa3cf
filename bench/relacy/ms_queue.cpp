/* bench/programs/ms_queue.c, in Relacy's types. */
#include "bench/relacy/harness.hpp"

enum { THREADS = 3, ROUNDS = 2, NODES = THREADS * ROUNDS };

struct node {
    rl::atomic<node *> next;
    rl::var<int> value;
};

static node *follow(rl::atomic<node *> &link) { return link.load(rl::mo_acquire, $); }

static bool swing(rl::atomic<node *> &link, node *from, node *to)
{
    return link.compare_exchange_strong(from, to, rl::mo_acq_rel, $, rl::mo_acquire, $);
}

struct ms_queue : rl::test_suite<ms_queue, THREADS> {
    rl::atomic<node *> head, tail;
    node stub, nodes[NODES];
    rl::var<int> dequeued[THREADS];

    void enqueue(node *added)
    {
        for (;;) {
            node *last = follow(tail), *next = follow(last->next);
            if (next) {
                swing(tail, last, next);
            } else if (swing(last->next, nullptr, added)) {
                swing(tail, last, added);
                return;
            }
        }
    }

    int dequeue()
    {
        for (;;) {
            node *first = follow(head), *last = follow(tail), *next = follow(first->next);
            if (!next)
                return 0;
            if (first == last)
                swing(tail, last, next);
            else if (swing(head, first, next))
                return next->value($);
        }
    }

    void before()
    {
        head.store(&stub, rl::mo_relaxed, $);
        tail.store(&stub, rl::mo_relaxed, $);
        stub.next.store(nullptr, rl::mo_relaxed, $);
        for (node &each : nodes)
            each.next.store(nullptr, rl::mo_relaxed, $);
        for (rl::var<int> &sum : dequeued)
            sum($) = 0;
    }

    void thread(unsigned id)
    {
        for (unsigned round = 0; round < ROUNDS; round++) {
            const unsigned index = id * ROUNDS + round;
            nodes[index].value($) = 1 << index;
            enqueue(&nodes[index]);
            dequeued[id]($) += dequeue();
        }
    }

    void after()
    {
        int balance = 0;
        for (node &each : nodes)
            balance += each.value($);
        for (rl::var<int> &sum : dequeued)
            balance -= sum($);
        while (const int value = dequeue())
            balance -= value;
        RL_ASSERT(balance == 0);
    }
};

int main(int argc, char **argv) { return run_under_relacy<ms_queue>(argc, argv); }
